import type { Attributes } from "../../host/files/snapshot";
import type { Spec } from "../inputs/spec";
import type { Planned } from "../plan/planned";
import { ATTRIBUTE_NAMES, attributeChanges, namesIn } from "../plan/view";
import { defuse } from "./printer";
import { unifiedDiff } from "./unified-diff";

export interface Description {
  /** For the secret output `diff`. */
  full: string;
  /** What may be printed. */
  shown: string[];
}

/** Words a change of a file. `nearSecret` says that another resource keeps a secret in it. */
export function describe(spec: Spec, planned: Planned, nearSecret: boolean): Description {
  const { before, after } = planned;
  const context = nearSecret ? 0 : (spec.options.diffContext ?? 0);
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

  const reason = reasonToHide(spec, planned, nearSecret);
  const count = `${added + removed} changed ${added + removed === 1 ? "line" : "lines"} (+${added} -${removed})`;
  const hidden = reason && lines.length > 0 ? [`${count}, not shown: ${reason}`] : lines;
  return { full: [...notes, ...lines].map(defuse).join("\n"), shown: [...notes, ...hidden] };
}

export function reasonToHide(spec: Spec, planned: Planned, nearSecret: boolean): string | undefined {
  const isPublic = [planned.before, planned.after].every(
    ({ document, attributes }) => !document.exists || (attributes.mode ?? 0o666 & ~planned.umask) & 0o004,
  );
  const { showDiff } = spec.options;
  if (spec.declared.secret) return "an input is or was a secret";
  // These edits repeat text from the lines that they find, which may be another resource's secret.
  if (planned.touchesSecret || (nearSecret && [...spec.edits.values()].some((edit) => edit.rewrites || edit.list))) {
    return "another resource keeps a secret in this file";
  }
  if (showDiff === false) return "showDiff is false";
  return showDiff || isPublic ? undefined : "the file is not readable by everyone; showDiff: true shows them";
}

function valueOf(name: keyof Attributes, attributes: Partial<Attributes>): string {
  return name === "mode" ? (attributes.mode ?? 0).toString(8).padStart(4, "0") : `${attributes[name]}` || "none";
}
