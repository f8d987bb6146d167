import type { Attributes } from "../../host/files/snapshot";
import type { Spec } from "../inputs/spec";
import type { Planned } from "../plan/planned";
import { ATTRIBUTE_NAMES, attributeChanges, namesIn } from "../plan/view";
import { defuse } from "./printer";
import { disclosureFor, exposureOf, type Secrecy } from "./secrecy";
import { unifiedDiff } from "./unified-diff";

const MASK = "[not shown: it may hold a secret]";

export interface Description {
  /** For the secret output `diff`. */
  full: string;
  /** What may be printed. */
  shown: string[];
}

/** Words a change of a file. */
export function describe(spec: Spec, planned: Planned, secrecy: Secrecy): Description {
  const { before, after } = planned;
  const { reason, context, mayShow } = disclosureFor(spec, exposureOf(planned), secrecy);
  const { lines, added, removed } = unifiedDiff(
    before.document.as(after.document.encoding).lines,
    after.document.lines,
    context,
  );

  const notes =
    before.document.exists === after.document.exists ? [] : [after.document.exists ? "new file" : "file removed"];
  const changes = attributeChanges(planned);
  for (const name of namesIn(changes)) {
    const old = name in before.attributes ? `${valueOf(name, before.attributes)} -> ` : "";
    const given = name === "uid" ? spec.options.owner : name === "gid" ? spec.options.group : undefined;
    const isNamed = "undo" in planned && typeof given === "string" && !/^\d+$/.test(given);
    notes.push(`${ATTRIBUTE_NAMES[name]} ${old}${valueOf(name, changes)}${isNamed ? ` (${given})` : ""}`);
  }

  const count = `${added + removed} changed ${added + removed === 1 ? "line" : "lines"} (+${added} -${removed})`;
  const masked = lines.map((line) =>
    /^[-+]/.test(line) && !mayShow(line.slice(1)) ? `${line.charAt(0)}${MASK}` : line,
  );
  const shown = reason && lines.length > 0 ? [`${count}, not shown: ${reason}`] : masked;
  return { full: [...notes, ...lines].map(defuse).join("\n"), shown: [...notes, ...shown] };
}

function valueOf(name: keyof Attributes, attributes: Partial<Attributes>): string {
  return name === "mode" ? (attributes.mode ?? 0).toString(8).padStart(4, "0") : `${attributes[name]}` || "none";
}
