import { closest, distance } from "fastest-levenshtein";
import type { FileArgs } from "../args";
import type { BlockEdit } from "../block-in-file";
import type { LineEdit } from "../line-in-file";
import type { ReplaceEdit } from "../replace-in-file";
import { parseKeyValues } from "./key-value";
import { FLAGS, type Module, PARAMETERS } from "./parameters";

type Parameters = Readonly<Record<string, unknown>>;
type Named<M extends Module> = M | `ansible.builtin.${M}` | `ansible.legacy.${M}`;
type HasAny<T, Keys> = [Extract<keyof T, Keys>] extends [never] ? false : true;

/** The `Args` that fit a task, less `connection`. Where its type does not tell the module, they fit all three. */
export type AnsibleArgs<Task> = Omit<FileArgs, "connection"> &
  (string extends keyof Task
    ? LineEdit & BlockEdit & ReplaceEdit
    : Task extends string
      ? LineEdit & BlockEdit & ReplaceEdit
      : HasAny<Task, Named<"blockinfile"> | "block" | "content" | "marker"> extends true
        ? BlockEdit
        : HasAny<Task, Named<"lineinfile"> | "line" | "value" | "search_string"> extends true
          ? LineEdit
          : HasAny<Task, Named<"replace"> | "after" | "before"> extends true
            ? ReplaceEdit
            : LineEdit & BlockEdit & ReplaceEdit);

const MODULES = Object.keys(PARAMETERS) as Module[];

/**
 * ```ts
 * new LineInFile("selinux", { connection, ...fromAnsible({ lineinfile: "dest=/etc/selinux/config regexp=^SELINUX= line=SELINUX=enforcing" }) });
 * ```
 * Turns an Ansible `lineinfile`, `blockinfile` or `replace` task into the arguments of the matching resource. It takes
 * the whole task (with `name`, `tags`, `become`, `become_user` and `become_method`) or just its parameters, as an object or a `key=value` string.
 */
export function fromAnsible<Task extends string | object>(task: Task): AnsibleArgs<Task> {
  const given = parametersOf(task);
  const key = Object.keys(given).find((name) => isModuleKey(name, given));
  if (!key) return translate(guessModule(given), given) as AnsibleArgs<Task>;

  const { [key]: parameters, become, become_user: user, become_method: method, ...rest } = given;
  const keyword = Object.keys(rest).find((name) => name !== "name" && name !== "tags");
  if (keyword === "notify")
    throw new Error(
      'fromAnsible: notify names a handler. Drop it, and give its command as afterWrite, such as "systemctl reload-or-restart ssh".',
    );
  if (keyword)
    throw new Error(`fromAnsible: the task keyword ${keyword} has no counterpart here. Express it in your program.`);
  const args = translate(key.replace(/.*\./, "") as Module, parametersOf(parameters));
  const becomes = become != null && valueFor("become", "become", become);
  const how = { ...(user != null && { user }), ...(method != null && { method }) };
  return { ...args, ...(becomes ? { become: Object.keys(how).length > 0 ? how : becomes } : {}) } as AnsibleArgs<Task>;
}

function parametersOf(value: unknown): Parameters {
  if (typeof value === "string") return parseKeyValues(value);
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value as Parameters;
  throw new Error("fromAnsible: give one task or its parameters, as an object or a key=value string.");
}

/** `replace` is both a module and one of its parameters. */
function isModuleKey(name: string, given: Parameters): boolean {
  const module = name.replace(/^ansible\.(builtin|legacy)\./, "");
  return MODULES.includes(module as Module) && !(name === "replace" && ("regexp" in given || "path" in given));
}

function guessModule(given: Parameters): Module {
  const names = Object.keys(given);
  const known = (module: Module) => names.filter((name) => name in PARAMETERS[module]).length;
  // Without a line or a state, a pattern alone can only be a replacement with nothing.
  const isLine =
    ["line", "value", "search_string"].some((name) => name in given) || ("state" in given && "regexp" in given);
  const order: Module[] = isLine ? MODULES : ["replace", "blockinfile", "lineinfile"];
  return order.reduce((best, module) => (known(module) > known(best) ? module : best));
}

function translate(module: Module, given: Parameters): Parameters {
  const names: Readonly<Record<string, string>> = PARAMETERS[module];
  const args: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given)) {
    const option = Object.hasOwn(names, name) ? names[name] : undefined;
    if (!option)
      throw new Error(`fromAnsible: ${module} has no parameter ${name}. ${hintFor(name, Object.keys(names))}`);
    if (option in args) throw new Error(`fromAnsible: ${name} is given twice, under two of its names. Keep one.`);
    if (value != null) args[option] = valueFor(option, name, value);
  }
  if (!("path" in args)) throw new Error(`fromAnsible: ${module} needs path.`);
  return module === "blockinfile" ? { marker: "# {mark} ANSIBLE MANAGED BLOCK", ...args } : args;
}

function hintFor(name: string, known: string[]): string {
  if (name.endsWith("ini_file")) return 'For ini_file, use SettingInFile with syntax: "ini".';
  const nearest = closest(name, known);
  return distance(name, nearest) <= 2 ? `Did you mean ${nearest}?` : `It takes ${known.join(", ")}.`;
}

function valueFor(option: string, name: string, value: unknown): unknown {
  if (typeof value !== "string" && typeof value !== "number" && typeof value !== "boolean") return value;
  if (typeof value === "string" && /\{\{.*\}\}|\{%.*%\}/s.test(value)) {
    throw new Error(
      `fromAnsible: ${name} holds a Jinja template, which nothing here fills in. Build the value in your program.`,
    );
  }
  if (!FLAGS.includes(option))
    return typeof value === "number" && ["mode", "owner", "group"].includes(option) ? value : String(value);
  if (/^(y|yes|on|t|true|1)$/i.test(String(value))) return true;
  if (/^(n|no|off|f|false|0)$/i.test(String(value))) return false;
  throw new Error(`fromAnsible: ${name} must be yes or no.`);
}
