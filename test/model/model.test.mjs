// Generated lives of a stack. MODEL_RUNS and MODEL_SEED search further.
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { test } from "node:test";
import { applyPatch } from "diff";
import { Hosts } from "../../dist/host/hosts.js";
import { Deployment } from "../support/deployment.mjs";
import { PureStack } from "../support/pure-stack.mjs";
import { scratch } from "../support/scratch.mjs";
import { bring } from "./bringing.mjs";
import { DRIFTING, SHARED_SECTIONS } from "./files.mjs";
import { hide } from "./hiding.mjs";
import { house } from "./housing.mjs";
import { keep } from "./keeping.mjs";
import { leaveBehind } from "./leaving-behind.mjs";
import { FIRST, live, RUNS } from "./life.mjs";
import { list, makeList } from "./listing.mjs";
import { meddle } from "./meddling.mjs";
import { renameSections } from "./renaming.mjs";
import { resection } from "./sections.mjs";
import { shift } from "./shifting.mjs";
import { shuffleSiblings } from "./siblings.mjs";

/** For each of the smaller families. */
const SEEDS = Array.from({ length: RUNS / 3 }, (_, n) => FIRST + n);
const HARD = [
  162004112, 162013923, 40825, 47588, 47595, 49887, 51083, 52024, 56891, 5001695, 6001080, 8003926, 9000052, 11000013,
  12000790, 13002489, 21004047, 24001322, 24002179, 25003366, 25003397, 25005043, 25008594, 24005290, 24008855,
  25013229, 26001491, 29003267, 29004428, 30007451, 32010774, 36010566, 41006259, 41013536, 44008757, 44011353,
  46001320, 46002458, 48001750, 48003464, 62000910, 62005063, 71008466, 71017579, 95004553, 95005509, 116007552,
  118000522, 138004136, 157001139,
];

test("lives of a stack, in the engine alone", async () => {
  for (let n = 0; n < RUNS; n++) await live(FIRST + n, (content) => new PureStack(content));
});

test("lives that longer searches have found to be hard", async () => {
  for (const seed of HARD) await live(seed, (content) => new PureStack(content));
});

test("lives in which blocks and settings share sections", async () => {
  const hard = [
    194, 678, 1096, 2129, 1000058, 1000848, 1001103, 3001079, 3001122, 3001155, 3006944, 4000807, 4005084, 4005724,
    88000451, 118000244, 154000376,
  ];
  for (const seed of [...hard, 131000410, ...SEEDS])
    await live(seed, (content) => new PureStack(content), SHARED_SECTIONS);
});

test("lives in which someone changes settings and blocks", async () => {
  const hard = [
    1000062, 2002448, 2003433, 3001010, 3001308, 3002547, 3002658, 7005193, 9000828, 88000523, 97000234, 99001131,
    99002159, 135001076,
  ];
  for (const seed of [...hard, ...SEEDS]) await live(seed, (content) => new PureStack(content), DRIFTING);
});

test("lives in which people add the very lines that the edits are about", () => {
  const hard = [
    222, 655, 682, 729, 763, 971, 1083, 1278, 1969, 2524, 2794, 3027, 3577, 3930, 4273, 5367, 6138, 6972, 88002138,
    143004964, 148000127, 99002874, 123000142, 149001434, 163001534,
  ];
  for (const seed of [...hard, ...SEEDS]) meddle(seed);
});

test("lives in which one edit hides some lines of a key from another", () => {
  for (const seed of [
    14,
    75,
    89,
    289,
    422,
    460,
    472,
    760,
    859,
    1290,
    1314,
    1400,
    1604,
    1755,
    1793,
    3826,
    4408,
    5235,
    5322,
    143008565,
    148000498,
    ...SEEDS,
  ])
    hide(seed);
});

test("lives in which someone moves or adds a line of such a key", () => {
  for (const seed of [
    232,
    254,
    314,
    1160,
    2776,
    4905,
    7269,
    8438,
    9134,
    9148,
    25783,
    28914,
    53622,
    68316,
    147001675,
    147004186,
    148000576,
    154004095,
    154004994,
    155009133,
    158000961,
    159003688,
    159013501,
    159015887,
    159017644,
    161006446,
    164002322,
    ...SEEDS,
  ])
    shift(seed);
});

test("lives in which people add, copy, swap and delete sections with one heading", () => {
  for (const seed of SEEDS) shuffleSiblings(seed);
});

test("lives in which people add, move and rename sections, and pass their headings on", () => {
  const hard = [21, 37, 64, 310, 3000, 12695, 1018, 1034, 2317, 2575, 3515, 3951, 7398, 10159, 33555, 52647, 276270];
  for (const seed of hard) renameSections(seed, true);
  for (const seed of SEEDS) renameSections(seed);
});

test("lives of one list, whose other words people add and remove", () => {
  for (const seed of [13, 14, 15, 20, 23, 25, ...SEEDS]) list(seed);
});

test("lives of a list that the stack has made, with one kept item", () => {
  for (const seed of [2, 4, 5, 8, ...SEEDS]) makeList(seed);
});

test("lives in which a removal is to be kept", () => {
  for (const seed of [400, 1825, 86000639, ...SEEDS]) keep(seed);
});

test("lives in which work of any kind is kept or retained", () => {
  for (const seed of [
    752,
    1312,
    1320,
    107000431,
    109000373,
    113000292,
    114000832,
    134000579,
    135001886,
    152001934,
    ...SEEDS,
  ])
    leaveBehind(seed);
});

test("lives in which people put settings below the headings of blocks", () => {
  for (const seed of [42, 52, 108, 114, 198, 210, 216, 251, 340, 372, 379, 387, 100000640, ...SEEDS]) bring(seed);
});

test("lives in which all blocks end in the same heading", () => {
  for (const seed of [4, 7, 17, 210, 408, 539, 1365, ...SEEDS]) bring(seed, { isAlike: true });
});

test("lives in which lines of ours come to stand under such headings", () => {
  for (const seed of [53, 250, 310, 375, 377, 476, 599, 779, 845, 1000025, ...SEEDS])
    bring(seed, { hasLines: true, isAlike: seed % 2 === 0 });
});

test("lives in which people delete lines and headings of ours, and no setting changes section unsaid", () => {
  for (const seed of [
    210,
    7089,
    7474,
    8353,
    11057,
    122000949,
    123000079,
    131000134,
    131001020,
    131001767,
    131002728,
    132001252,
    135000063,
    135003877,
    135004252,
    138000450,
    138000985,
    138001930,
    141000727,
    ...SEEDS,
  ])
    house(seed);
});

test("lives in which whole sections are removed or commented out", () => {
  const hard = [
    155, 219, 623, 1285, 1439, 1626, 2532, 2655, 2956, 3676, 3749, 4297, 4304, 8135, 9924, 10399, 15046, 16402, 16597,
    20641, 21965, 24006, 24083, 24319, 30469, 41579, 202397, 207920, 208877, 214098, 300769, 311850, 42792,
  ];
  for (const seed of hard) resection(seed, true);
  for (const seed of [
    86002354,
    87006579,
    89004831,
    89005552,
    91000141,
    91008181,
    97008820,
    99000963,
    104004597,
    106006046,
    109002748,
    138000722,
    158001720,
    ...SEEDS,
  ])
    resection(seed);
});

test("lives of a stack, through the provider and on a real file", async (t) => {
  const [files, hosts] = [scratch(t), new Hosts()];
  t.after(() => hosts.close());
  for (let n = 0; n < RUNS / 15; n++) {
    await live(FIRST + RUNS + n, (content) => new FileStack(files, hosts, content));
    rmSync(files.path("f"));
  }
});

/** A `Deployment` with the interface of a `PureStack`. What a preview would do is read from the diffs that it prints. */
class FileStack {
  #deployment = new Deployment();

  constructor(files, hosts, content) {
    this.#deployment.hosts = hosts;
    Object.assign(this, { files, content });
  }

  get content() {
    return this.files.read("f");
  }

  set content(text) {
    this.files.write("f", text);
  }

  get warnings() {
    return this.#deployment.output.match(/^warning:.*/gm) ?? [];
  }

  get changes() {
    return Object.keys(this.#deployment.steps).filter((name) => this.#deployment.steps[name] !== "same");
  }

  get marks() {
    const records = [...this.#deployment.state.values()].map(({ outputs }) => JSON.parse(outputs.undo).record);
    return records.flatMap(({ entries }) => entries.flatMap(({ marks }) => marks)).length;
  }

  async preview(program) {
    const { output } = await this.#deployment.preview(this.#placed(program));
    const diffs = output
      .replace(/^warning:.*\n/gm, "")
      .split(/^\S+ \(local:.*\n/m)
      .slice(1);
    const patched = diffs.reduce((text, diff) => applyPatch(text, diff), this.content.replaceAll("\r\n", "\n"));
    assert.equal(typeof patched, "string", `These diffs do not apply:\n${output}`);
    return this.content.includes("\r\n") ? patched.replaceAll("\n", "\r\n") : patched;
  }

  up(program, arrange) {
    return this.#deployment.up(this.#placed(program), arrange);
  }

  async refresh() {
    const before = this.content;
    await this.#deployment.refresh();
    assert.equal(this.content, before);
  }

  destroy(arrange) {
    return this.#deployment.destroy(arrange);
  }

  #placed(program) {
    const at = { connection: "local", path: this.files.path("f"), diffContext: 1 };
    return Object.fromEntries(Object.entries(program).map(([name, args]) => [name, { ...at, ...args }]));
  }
}
