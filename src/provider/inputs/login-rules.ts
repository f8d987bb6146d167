import type { BecomeOptions, LoginOptions } from "../../host/access";
import type { CommandConnection, SshConnection, SystemSshConnection } from "../../host/connection";
import { problemIn } from "../../host/spawned/ssh-arguments";
import { parseKey } from "../../host/ssh/host-key";
import {
  flagOr,
  isRecord,
  must,
  oneLine,
  oneOf,
  problem,
  problemsIf,
  type Rule,
  type Rules,
  shape,
  text,
  textThat,
  whole,
} from "../../text/options/rules";

const seconds = must(
  "a number of seconds, above 0 and at most 86400",
  (value) => typeof value === "number" && value > 0 && value <= 86400,
);
const userName = textThat("a user name", (value) => /^[^\s-][^\r\n]*$/.test(value));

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
  method: oneOf("sudo", "doas"),
  user: userName,
  password: textThat(
    "one line, because sudo reads no more. A trailing newline counts",
    (value) => !/[\r\n]/.test(value),
  ),
};

/** A command line, which passes a further test once all its words are known. */
function words(problemOf: (all: string[]) => string | undefined): Rule {
  return (value, name, isUnknown) => {
    if (!Array.isArray(value)) return [problem(`${name} must be an array of words. No shell parses them.`)];
    const problems = value.flatMap((word, index) => text(word, `${name}[${index}]`, isUnknown));
    const found = problems.length > 0 || value.some(isUnknown) ? undefined : problemOf(value as string[]);
    return found ? [problem(`${name} ${found}`)] : problems;
  };
}

const systemSshRules: Rules<SystemSshConnection> = { ssh: oneLine, args: words(problemIn) };
const commandRules: Rules<CommandConnection> = {
  command: words(([program]) =>
    program ? undefined : 'must start with a program, as in ["docker", "exec", "-i", "app"].',
  ),
};

export const loginRules: Rules<LoginOptions> = {
  connection: (value, name, isUnknown) => {
    if (value === "local") return [];
    if (!isRecord(value))
      return [problem(`${name} must be "local" or an object, such as { host, user }, { ssh } or { command }.`)];
    if (["host", "ssh", "command"].filter((form) => value[form] != null).length > 1)
      return [problem(`Give only one of ${name}.host, ssh and command.`)];
    const rule = value.ssh != null ? shape(systemSshRules) : value.command != null ? shape(commandRules) : ssh;
    return rule(value, name, isUnknown);
  },
  become: (value, name, isUnknown) => [
    ...flagOr(becomeRules)(value, name, isUnknown),
    ...problemsIf([
      isRecord(value) && value.method === "doas" && value.password != null,
      `doas reads a password only from a terminal. Drop ${name}.password, and add nopass to its rule.`,
    ]),
  ],
  timeout: seconds,
};
