import { execFile } from "node:child_process";
import { readFile, readlink } from "node:fs/promises";
import { basename } from "node:path";
import { promisify } from "node:util";
import type { StackAddress } from "./stack-export";

/** The flags that are known not to spare any resource. */
const HARMLESS = new Set(
  `yes y skip-preview f parallel p stack s cwd C color non-interactive emoji e diff message m json j refresh r run-program
  remove debug d verbose v logtostderr logflow event-log exec-kind exec-agent client config c config-file show-config
  show-sames show-replacement-steps suppress-outputs suppress-progress suppress-permalink`.split(/\s+/),
);
/** A wrapper script or two may stand between the CLI and the provider. */
const GENERATIONS = 3;

export interface Operation extends StackAddress {
  isDestroy: boolean;
  /** It is sure to delete all that has left the program. In any doubt it is not. */
  isWhole: boolean;
}

export interface Selection {
  /** It may spare resources that it does not name. */
  maySpareAny: boolean;
  hasExclusions: boolean;
  excludes: (urn: string) => boolean;
}

/** The `pulumi up` or `destroy` that has started this provider. Pulumi does not tell, so this reads its command line. */
export async function runningOperation(): Promise<Operation | undefined> {
  const hasMoreFlags = Object.keys(process.env).some((name) => name.startsWith("PULUMI_OPTION_"));
  const cli = await cliProcess().catch(() => undefined);
  const operation = cli && operationIn(cli.words.slice(1));
  return operation && { ...operation, isWhole: operation.isWhole && !hasMoreFlags, folder: cli.folder };
}

let selection: Promise<Selection> | undefined;

/** What the command that has started this provider leaves out. In any doubt that is nothing. */
export function runningSelection(): Promise<Selection> {
  return (selection ??= cliProcess()
    .catch(() => undefined)
    .then((cli) => selectionIn([...(cli?.words ?? []), ...flagsIn(process.env)])));
}

/** The flags that PULUMI_OPTION_ variables stand for. */
export function flagsIn(env: NodeJS.ProcessEnv): string[] {
  return Object.entries(env).flatMap(([name, values = ""]) => {
    const flag = /^PULUMI_OPTION_(.+)/.exec(name)?.[1]?.toLowerCase().replaceAll("_", "-");
    return flag && !/^(?:false|0|)$/.test(values) ? values.split(",").map((value) => `--${flag}=${value}`) : [];
  });
}

export function selectionIn(words: readonly string[]): Selection {
  const split = apart(words);
  const excluded = split.filter((_, index) => ["--exclude", "-x"].includes(split[index - 1] ?? "")).map(urnPattern);
  return {
    maySpareAny: split.some((word) => /^(?:--target(?:-replace)?$|--exclude-dependents$|-[yf]*t)/.test(word)),
    hasExclusions: excluded.length > 0,
    excludes: (urn) => excluded.some((pattern) => pattern.test(urn)),
  };
}

/** One star stops at a colon, and two do not. */
function urnPattern(glob: string): RegExp {
  const translated = (part: string) => ({ "**": ".*", "*": "[^:]*" })[part] ?? `\\${part}`;
  return new RegExp(`^${glob.replace(/\*\*?|[$()+.?[\\\]^{|}]/g, translated)}$`, "s");
}

export function operationIn(words: readonly string[]): Operation | undefined {
  const split = apart(words);
  const flags = split.filter((word) => word.startsWith("-"));
  const isWhole = flags.every((flag) => HARMLESS.has(flag.replace(/^-(?=.$)|^--/, "")));
  const isDestroy = ["destroy", "down"].includes(split[0] ?? "");
  if (!(isDestroy || ["up", "update"].includes(split[0] ?? ""))) return undefined;
  return {
    isDestroy,
    isWhole,
    stack: split.findLast((_, index) => ["--stack", "-s"].includes(split[index - 1] ?? "")),
  };
}

/** Parts each flag from the value that it has after an equals sign. */
function apart(words: readonly string[]): string[] {
  return words.flatMap((word) => /^(--?[^=]+)=(.*)$/s.exec(word)?.slice(1) ?? word);
}

interface Process {
  parent: number;
  words: string[];
  folder?: string;
}

async function cliProcess(): Promise<Process | undefined> {
  for (let [pid, left] = [process.ppid, GENERATIONS]; left > 0; left--) {
    const found = await fromProc(pid).catch(() => fromPs(pid));
    if (basename(found.words[0] ?? "") === "pulumi") return found;
    pid = found.parent;
  }
  return undefined;
}

async function fromProc(pid: number): Promise<Process> {
  const [status, line] = [
    await readFile(`/proc/${pid}/status`, "utf8"),
    await readFile(`/proc/${pid}/cmdline`, "utf8"),
  ];
  return {
    parent: Number(/^PPid:\s*(\d+)/m.exec(status)?.[1]),
    words: line.split("\0"),
    folder: await readlink(`/proc/${pid}/cwd`),
  };
}

async function fromPs(pid: number): Promise<Process> {
  const { stdout } = await promisify(execFile)("ps", ["-ww", "-o", "ppid=", "-o", "args=", "-p", String(pid)]);
  const [parent, ...words] = stdout.trim().split(/\s+/);
  return { parent: Number(parent), words };
}
