// Other people's lines that only look like ours must not pass for their version of it.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { RUNS } from "../support/arbitraries.mjs";
import { PureStack } from "../support/pure-stack.mjs";

const rules = (name, length) => Array.from({ length }, (_, n) => `-A INPUT -s ${name}${n} -j DROP`);
const port = (number) => `-A INPUT --dport ${number} -j ACCEPT`;
const textOf = (...parts) => `${parts.flat().join("\n")}\n`;

const life = fc.record({
  above: fc.nat(5).map((length) => ["*filter", ...rules("above", length)]),
  below: fc.nat(5).map((length) => [...rules("below", length), "COMMIT"]),
  old: fc.constantFrom([], [port(80)]),
  counts: fc.tuple(fc.nat(30), fc.nat(8)),
  isMirrored: fc.boolean(),
  isUpdated: fc.boolean(),
});

test("a line stays ours, however many like it someone puts around it", () => {
  const property = fc.property(life, ({ above, below, old, counts, isMirrored, isUpdated }) => {
    const [over, under] = (isMirrored ? counts.toReversed() : counts).map((length, n) => rules(`new${n}-`, length));
    const programOf = (number) => ({ web: { regexp: "--dport", line: port(number), insertBefore: `^${below[0]}` } });
    const stack = new PureStack(textOf(above, old, below));
    stack.up(programOf(8080));
    stack.content = textOf(above, over, port(8080), under, below);
    if (isUpdated) assert.equal(stack.up(programOf(9090)), textOf(above, over, port(9090), under, below));
    assert.deepEqual([stack.destroy(), stack.warnings], [textOf(above, over, old, under, below), []]);
  });
  fc.assert(property, { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 3) });
});

test("a removed line returns on the side of someone's rule that it had when it went", () => {
  const rules = (...names) => `*filter\n:INPUT DROP\n${names.map((name) => `-A ${name}\n`).join("")}COMMIT\n`;
  const [telnet, ssh] = ["telnet", "ssh"].map((name) => ({ regexp: `^-A ${name}`, state: "absent" }));
  for (const order of [(names) => names, (names) => names.toReversed()]) {
    const stack = new PureStack(rules("lo", "ssh", "telnet", "ftp", "web", "reject"));
    stack.content = stack.up({ telnet }).replace("-A ssh\n", "$&-A theirs\n");
    stack.up({ telnet, ssh });
    assert.match(stack.destroy(order), /lo\n-A ssh\n(-A theirs\n-A telnet|-A telnet\n-A theirs)\n-A ftp/);
  }
});
