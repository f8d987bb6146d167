import { readFileSync } from "node:fs";
import { blockInFile, itemInLine, lineInFile, replaceInFile, settingInFile } from "pulumi-lineinfile/text";

export const EDITS = {
  line: lineInFile,
  item: itemInLine,
  block: blockInFile,
  replace: replaceInFile,
  setting: settingInFile,
};

export function readCases(name) {
  const text = readFileSync(new URL(`../cases/${name}.jsonl`, import.meta.url), "utf8");
  return text.trimEnd().split("\n").map(JSON.parse);
}
