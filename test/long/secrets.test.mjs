import assert from "node:assert/strict";
import { test } from "node:test";
import * as pulumi from "@pulumi/pulumi";
import { EditsInFile, ItemInLine, LineInFile } from "pulumi-lineinfile";
import { scratch, sh } from "../support/scratch.mjs";
import { startServer } from "../support/servers.mjs";
import { failure, startStack, urnOf } from "../support/stack.mjs";

test("law 8: secrets stay out of state, diffs and errors, and text cannot steer the terminal", async (t) => {
  const [server, stack, files] = [await startServer(t), await startStack(t), scratch(t)];
  const connection = { ...server.connection, password: "login-SECRET" };
  const path = files.write("f", "token=old-SECRET\nLIST=a\n");
  const program =
    ({ wrap = pulumi.secret, validate } = {}) =>
    () => {
      new LineInFile("before", { connection, path, line: "public", diffContext: 5 });
      new LineInFile("token", {
        connection,
        path,
        regexp: "^token=",
        line: wrap(wrap === pulumi.secret ? "token=new-SECRET" : "token=none"),
        showDiff: true,
        validate,
      });
      new EditsInFile("edits", {
        connection: pulumi.output(connection),
        path,
        edits: { one: { kind: "item", key: "LIST", item: pulumi.secret("item-SECRET") } },
      });
      new ItemInLine("beside", { connection, path, key: "LIST", item: "b" });
      new LineInFile("private", { connection, path: files.path("private"), regexp: "^key", line: "key=2" });
      new LineInFile("odd", { connection, path: files.path("odd"), state: "absent", regexp: "red" });
    };
  files.write("private", "key=private-SECRET\n", 0o600);
  files.write("odd", "\x1b[31mred<{%fg 1%}>\n");

  const printed = [await failure(stack.up(program({ validate: "sh -c 'cat $0; false' %s" })))];
  assert.match(printed[0], /output is not shown/);
  printed.push((await stack.preview(program(), { diff: true })).output, (await stack.up(program())).output);
  assert.match(printed[1], /2 changed lines \(\+1 -1\), not shown: an input is or was a secret/);
  assert.equal(files.read("f"), "token=new-SECRET\nLIST=a item-SECRET b\npublic\n");

  const saved = sh(
    'find "$1" -type f -exec cat {} +',
    stack.raw.workspace.envVars.PULUMI_BACKEND_URL.slice("file://".length),
  );
  assert.ok(saved.includes(path) && /"host": ?"127\.0\.0\.1"/.test(saved));
  printed.push((await stack.up(program({ wrap: (text) => text }))).output, (await stack.destroy()).output);
  for (const text of [saved, ...printed]) assert.doesNotMatch(text, /SECRET|PRIVATE KEY/);
  assert.match(printed.at(-1), /not readable by everyone; showDiff: true/);
  assert.ok(printed.at(-1).includes("+\\x1b[31mred<{\\%fg 1%}>"));
});

test("a secret is in no output, wherever it comes from and whenever it came", async (t) => {
  const [server, stack, files] = [await startServer(t), await startStack(t), scratch(t)];
  const at = (name) => ({ connection: "local", path: files.path(name) });
  for (const [name, content] of Object.entries({
    list: "L=a SECRET-found\n",
    near: "k=1\n",
    gone: "",
    given: "",
    transformed: "",
    marked: "L=SECRET-marked\n",
    names: "",
    source: "",
  }))
    files.write(name, content);
  const { privateKey, ...keyless } = server.connection;
  const program = (round) => () => {
    const { revision } = new LineInFile("source", { ...at("source"), line: "x" });
    new ItemInLine("plain item", { ...at("list"), key: "L", item: "b" });
    new ItemInLine("late item", { ...at("list"), key: "L", item: revision.apply(() => pulumi.secret("SECRET-found")) });
    new LineInFile("context", { ...at("near"), regexp: "^k=", line: `k=${round === 3 ? 3 : 2}`, diffContext: 3 });
    if (round > 1)
      new LineInFile("rotated", { ...at("near"), line: round === 2 ? pulumi.secret("t=SECRET") : "t=none" });
    if (round < 3) new LineInFile("leaving", { ...at("gone"), line: pulumi.secret("token SECRET") });
    else new LineInFile("absent", { ...at("gone"), regexp: "^token", state: "absent" });
    const supply = ({ props, opts }) => ({
      props: { ...props, line: pulumi.secret("SECRET-given"), connection: { ...keyless, privateKey } },
      opts,
    });
    new LineInFile("given", { ...at("given"), connection: keyless }, { transformations: [supply] });
    new ItemInLine("before marked", { ...at("marked"), key: "L", item: "b" });
    const mark = ({ props, opts }) => ({ props: { ...props, item: pulumi.secret(props.item) }, opts });
    new ItemInLine("marked", { ...at("marked"), key: "L", item: "SECRET-marked" }, { transformations: [mark] });
    const engineSide = ({ props, opts }) => ({ props: { ...props, line: pulumi.secret("SECRET-transform") }, opts });
    new LineInFile("transformed", { ...at("transformed"), line: "x" }, { transforms: [engineSide] });
    new EditsInFile("names", { ...at("names"), edits: pulumi.secret({ "SECRET-name": { line: "x" } }) });
  };
  const printed = [];
  const record = async (operation) => void printed.push((await operation).output);
  await record(stack.up(program(1)));
  await record(stack.up(program(2)));
  files.write("near", files.read("near").replace("k=2", "k=drift"));
  await record(stack.refresh({ parallel: 1 }));
  await record(stack.preview(program(3), { diff: true }));
  await record(stack.up(program(3), { replace: [urnOf("rotated")] }));
  assert.deepEqual(["near", "gone", "given"].map(files.read), ["k=3\nt=none\n", "", "SECRET-given\n"]);
  assert.match(printed.at(-1), /^\+k=3$/m);
  const backend = stack.raw.workspace.envVars.PULUMI_BACKEND_URL.slice("file://".length);
  printed.push(sh('find "$1" -type f -exec cat {} +', backend));
  await record(stack.destroy({ parallel: 1 }));
  for (const text of printed) assert.doesNotMatch(text, /SECRET|PRIVATE KEY/);
});
