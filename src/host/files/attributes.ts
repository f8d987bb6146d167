import { HostError } from "../error";
import { resolveMode } from "./mode";
import type { AttributeOptions } from "./options";
import type { Session } from "./session";
import { type Attributes, FLAGS, onlyFlags, type Snapshot } from "./snapshot";

export const FLAGS_OPTION = new RegExp(`^(?:[-+=]?[${FLAGS}e]+|=)$`);
const LABEL_PARTS = ["seUser", "seRole", "seType", "seLevel"] as const;

/** The attributes that some options ask for, as far as they ask, given the `current` ones if the file exists. */
export async function wantedAttributes(
  options: AttributeOptions,
  snapshot: Snapshot,
  current: Partial<Attributes>,
  session: Session,
): Promise<Partial<Attributes>> {
  const { owner, group, mode, attributes } = options;
  const { umask, selinux } = session.machine;
  const wanted: Partial<Attributes> = {};
  if (owner !== undefined) wanted.uid = await idOf("user", owner, snapshot, session);
  if (group !== undefined) wanted.gid = await idOf("group", group, snapshot, session);
  if (mode !== undefined) wanted.mode = resolveMode(mode, current.mode ?? 0o666 & ~umask, umask);
  if (attributes !== undefined) wanted.flags = resolveFlags(attributes, current.flags ?? "");
  if (selinux && LABEL_PARTS.some((part) => options[part])) {
    const needsPolicy = !current.label || LABEL_PARTS.some((part) => options[part] === "_default");
    const policy = needsPolicy ? await session.defaultLabel(snapshot) : "";
    const [now, usual] = [partsOf(current.label ?? policy), partsOf(policy)];
    const parts = LABEL_PARTS.map((part, index) =>
      options[part] === "_default" ? usual[index] : (options[part] ?? now[index]),
    );
    wanted.label = parts.filter(Boolean).join(":");
  }
  return wanted;
}

/** The attributes of `wanted` that differ from `current`. */
export function differing(wanted: Partial<Attributes>, current: Partial<Attributes>): Partial<Attributes> {
  return Object.fromEntries(
    Object.entries(wanted).filter(([name, value]) => current[name as keyof Attributes] !== value),
  );
}

/** Fails if the file is the kernel's, or if a flag forbids a write and `attributes` does not name that flag. */
export function checkWritable({ file }: Snapshot, flags: string, attributes: string): void {
  if (file?.isVirtual) {
    throw new HostError(
      "NOT_A_FILE",
      "The path is a setting of the running kernel, not a stored file. Edit a file in /etc/sysctl.d or /etc/tmpfiles.d, and load it with afterWrite.",
    );
  }
  for (const [flag, name] of Object.entries({ i: "immutable", a: "append-only" })) {
    if (!flags.includes(flag) || attributes.includes(flag)) continue;
    throw new HostError(
      "IMMUTABLE",
      `The file is ${name} (chattr +${flag}). Set attributes: "+${flag}" to edit it and keep the flag, or "-${flag}" to drop it.`,
    );
  }
}

export function resolveFlags(option: string, current: string): string {
  if (option.startsWith("-")) return onlyFlags(current, option);
  return onlyFlags(option.startsWith("+") ? current + option : option);
}

/** The level is the rest, which may hold colons itself. */
function partsOf(label: string): (string | undefined)[] {
  const [user, role, type, ...level] = label.split(":");
  return [user, role, type, level.join(":")];
}

async function idOf(
  what: "user" | "group",
  name: string | number,
  { file }: Snapshot,
  session: Session,
): Promise<number> {
  if (/^\d+$/.test(String(name))) return Number(name);
  if (file?.names[what] === name) return file.attributes[what === "user" ? "uid" : "gid"];
  const id = await session.lookup(what, String(name));
  if (id) return Number(id);
  throw new HostError(
    "UNKNOWN_OWNER",
    `The host has no ${what} named ${name}. Correct the name, or create it in an earlier step.`,
  );
}
