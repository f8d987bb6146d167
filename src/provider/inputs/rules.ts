import type { BecomeOptions, SshConnection } from "../../host/access";
import { FLAGS_OPTION } from "../../host/files/attributes";
import { modeProblem } from "../../host/files/mode";
import type { BackupOptions } from "../../host/files/options";
import { wordsOf } from "../../host/files/write";
import { parseKey } from "../../host/ssh/host-key";
import { contentRules } from "../../text/edits/kinds";
import {
  flag,
  isRecord,
  must,
  oneOf,
  problem,
  problemsIf,
  type Rule,
  type Rules,
  shape,
  text,
  textThat,
} from "../../text/options/rules";
import type { FileOptions } from "./options";

const whole = (least: number, most = Infinity) =>
  must(
    `a whole number, ${most === Infinity ? `${least} or more` : `from ${least} to ${most}`}`,
    (value) => Number.isInteger(value) && (value as number) >= least && (value as number) <= most,
  );
const seconds = must(
  "a number of seconds, above 0 and at most 86400",
  (value) => typeof value === "number" && value > 0 && value <= 86400,
);
const userName = textThat("a user name", (value) => /^[^\s-][^\r\n]*$/.test(value));
const path = textThat("the path of a file; only ~/ is expanded", (value) => value !== "" && !/^~[^/]+\//.test(value));
const labelPart = textThat("one part of an SELinux label", (value) => /^[^\s:]+$/.test(value));
const idOrName = must("a name or a numeric id", (value) =>
  typeof value === "string" ? /^[^\0\n:]+$/.test(value) : Number.isInteger(value) && (value as number) >= 0,
);

function flagOr(rules: Readonly<Record<string, Rule>>): Rule {
  return (value, name, isUnknown) =>
    isRecord(value)
      ? shape(rules)(value, name, isUnknown)
      : must("true, false or an object", (given) => typeof given === "boolean")(value, name, isUnknown);
}

const ssh: Rule = (value, name, isUnknown) => [
  ...shape(sshRules, ["host"])(value, name, isUnknown),
  ...problemsIf([
    isRecord(value) && value.privateKey && value.privateKeyPath,
    `Give ${name}.privateKey or privateKeyPath, not both.`,
  ]),
];

const sshRules: Rules<SshConnection> = {
  host: textThat(
    "a host name or address, not empty, with no user or port in it",
    (value) => /^[^\s@/]+$/.test(value) && !/^[^:]+:\d+$/.test(value),
  ),
  port: whole(1, 65535),
  user: userName,
  password: text,
  privateKey: text,
  privateKeyPath: text,
  privateKeyPassword: text,
  agentSocketPath: text,
  hostKey: textThat(
    'a public key, such as "ssh-ed25519 AAAA...", or a SHA256: fingerprint',
    (value) => parseKey(value) !== undefined,
  ),
  hostKeyCheck: oneOf("first-use", "known-hosts", "off"),
  dialErrorLimit: whole(-1),
  perDialTimeout: (value, name, isUnknown) => (value === 0 ? [] : seconds(value, name, isUnknown)),
  proxy: ssh,
};

const becomeRules: Rules<BecomeOptions> = {
  user: userName,
  password: textThat(
    "one line, because sudo reads no more. A trailing newline counts",
    (value) => !/[\r\n]/.test(value),
  ),
};

const backupRules: Rules<BackupOptions> = { directory: path, keep: whole(1) };

export const fileRules: Rules<FileOptions> = {
  connection: (value, name, isUnknown) => {
    if (value === "local") return [];
    return isRecord(value)
      ? ssh(value, name, isUnknown)
      : [problem(`${name} must be "local" or an object, such as { host, user }.`)];
  },
  become: flagOr(becomeRules),
  timeout: seconds,
  path,
  ...contentRules,
  onDestroy: oneOf("restore", "remove", "keep"),
  deleteUnreachable: flag,
  showDiff: flag,
  diffContext: whole(0),
  validate: textThat(
    'a command that holds %s and closes its quotes, such as "visudo -cf %s". For pipes, use sh -c',
    isCommand,
  ),
  afterWrite: text,
  verifyLogin: flag,
  backup: flagOr(backupRules),
  unsafeWrites: flag,
  owner: idOrName,
  group: idOrName,
  mode: (value) => [modeProblem(value) ?? []].flat().map(problem),
  attributes: textThat('letters of chattr after +, - or =, such as "+i"', (value) => FLAGS_OPTION.test(value)),
  seUser: labelPart,
  seRole: labelPart,
  seType: labelPart,
  seLevel: textThat("an SELinux level, with no blanks", (value) => /^\S+$/.test(value)),
};

function isCommand(command: string): boolean {
  try {
    const words = wordsOf(command);
    return words.some((one) => one.includes("%s")) && !words.some((one) => ["|", "||", "&&"].includes(one));
  } catch {
    return false;
  }
}
