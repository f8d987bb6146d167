// Compiled by `npm test`, and never run.
import type * as command from "@pulumi/command";
import * as pulumi from "@pulumi/pulumi";
import { BlockInFile, EditsInFile, fromAnsible, ItemInLine, LineInFile, ReplaceInFile } from "pulumi-lineinfile";
import { lineInFile } from "pulumi-lineinfile/text";

declare const connection: command.types.input.remote.ConnectionArgs;
declare const remote: command.remote.Command;
const path = pulumi.output("/f");

const line = new LineInFile("a", { connection, path, line: "x", regexp: /x/, within: { after: pulumi.output("y") } });
new LineInFile("b", {
  connection: remote.connection,
  path: line.path,
  line: line.revision,
  become: { password: path },
});
new LineInFile("ssh", { connection: { ssh: path, args: ["-p", path] }, path, line: "x", become: { method: "doas" } });
new LineInFile("command", { connection: { command: ["chroot", path] }, path, line: "x" });
new LineInFile("borrowed", { connection: line.connection, path, line: "x" });
line.connection.apply((given): string => (given === "local" ? given : given.host));
new ItemInLine("c", { connection: "local", path, key: "K", item: ["x", path] });
new EditsInFile("d", { connection, path, edits: { a: { line: path }, b: { kind: "replace", regexp: "x" } } });

new LineInFile("e", { connection, ...fromAnsible({ dest: "/f", line: "x" }) });
new LineInFile("f", { connection, ...fromAnsible("dest=/f line=x") });
new BlockInFile("g", { connection, ...fromAnsible({ "ansible.builtin.blockinfile": { dest: "/f", block: "x" } }) });
new ReplaceInFile("h", { connection, ...fromAnsible({ dest: "/f", regexp: "x", replace: "y" }) });

// @ts-expect-error A block's arguments are no replacement's.
new ReplaceInFile("i", { connection, ...fromAnsible({ blockinfile: "dest=/f block=x" }) });
// @ts-expect-error One or the other.
new LineInFile("j", { connection, path, line: "x", regexp: "x", searchString: "x" });
// @ts-expect-error One or the other.
new BlockInFile("k", { connection, path, insertAfter: "x", insertBefore: "x" });
// @ts-expect-error A line has no key.
new EditsInFile("l", { connection, path, edits: { a: { kind: "line", key: "K" } } });

export const text: string = lineInFile("", { line: "x" }).content;
export const bytes: Uint8Array = lineInFile(new Uint8Array(), { line: "x" }).content;
