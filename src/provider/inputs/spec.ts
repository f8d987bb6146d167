import type { Access, HostKeys, Patience } from "../../host/access";
import { nameOf } from "../../host/connection";
import { sumOf } from "../../host/files/snapshot";
import { compileEdit, type Edit, type KindName } from "../../text/edits/kinds";
import { isRecord } from "../../text/options/rules";
import type { Props } from "./check-inputs";
import type { Declared } from "./hints";
import type { FileOptions } from "./options";

/** The checked inputs of one resource. Whatever its class, it is a file and a list of edits. */
export class Spec {
  readonly inputs: Props;
  readonly declared: Declared;
  readonly options: FileOptions;
  private sum: string | undefined;
  private compiled: Map<string, Edit> | undefined;

  constructor(props: Props) {
    this.inputs = normalised({ ...props, __provider: undefined }) as Props;
    this.declared = this.inputs.declared as Declared;
    this.options = this.inputs as unknown as FileOptions;
  }

  /** Links the calls that Pulumi makes for one resource, which carry no name. */
  get key(): string {
    return (this.sum ??= sumOf(JSON.stringify(this.inputs)));
  }

  /** The resource, host and path, for messages. */
  get label(): string {
    return `${this.declared.name} (${nameOf(this.options.connection)}:${this.options.path})`;
  }

  get edits(): ReadonlyMap<string, Edit> {
    const { kind, order = [] } = this.declared;
    const named = this.inputs.edits as Record<string, Props>;
    return (this.compiled ??= new Map(
      kind === "edits"
        ? order.map((name) => [name, this.compile(name, (named[name]?.kind ?? "line") as KindName, named[name] ?? {})])
        : [["", this.compile("", kind, this.inputs)]],
    ));
  }

  labelOf(edit: string): string {
    return `${edit && (this.declared.secret ? "an edit of " : `edit "${edit}" of `)}resource "${this.declared.name}"`;
  }

  access(patience: Patience, savedKeys?: HostKeys): Access {
    const { connection, become, timeout } = this.options;
    return { connection, become, timeout, patience, savedKeys };
  }

  /** The names of the inputs that differ. A new resource name, given with an alias, is no difference. */
  differences(other: Spec): string[] {
    const [mine, theirs] = [this, other].map(({ inputs, declared }): Props => ({
      ...inputs,
      declared: { ...declared, name: "", firstName: undefined },
    }));
    return Object.keys({ ...mine, ...theirs }).filter(
      (name) => JSON.stringify(mine?.[name]) !== JSON.stringify(theirs?.[name]),
    );
  }

  private compile(name: string, kind: KindName, options: Props): Edit {
    const marker = `# {mark} pulumi: ${this.declared.firstName ?? this.declared.name}${name && `/${name}`}`.replace(
      /[\r\n]/g,
      " ",
    );
    return compileEdit(kind, { marker, ...options });
  }
}

/** With sorted keys, and no null or undefined, which Pulumi cannot take back as outputs. */
export function normalised(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(normalised);
  if (!isRecord(value)) return value;
  const keys = Object.keys(value).filter((key) => value[key] != null);
  return Object.fromEntries(keys.sort().map((key) => [key, normalised(value[key])]));
}
