import { FLAGS_OPTION } from "../../host/files/attributes";
import { modeProblem } from "../../host/files/mode";
import type { BackupOptions } from "../../host/files/options";
import { wordsOf } from "../../host/files/write";
import { contentRules } from "../../text/edits/kinds";
import { flag, flagOr, must, oneOf, problem, type Rules, text, textThat, whole } from "../../text/options/rules";
import { loginRules } from "./login-rules";
import type { FileOptions } from "./options";

const path = textThat("the path of a file; only ~/ is expanded", (value) => value !== "" && !/^~[^/]+\//.test(value));
const labelPart = textThat("one part of an SELinux label", (value) => /^[^\s:]+$/.test(value));
const idOrName = must("a name or a numeric id", (value) =>
  typeof value === "string" ? /^[^\0\n:]+$/.test(value) : Number.isInteger(value) && (value as number) >= 0,
);

const backupRules: Rules<BackupOptions> = { directory: path, keep: whole(1) };

export const fileRules: Rules<FileOptions> = {
  ...loginRules,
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
