// A file of sections with one heading, as nginx, Apache and WireGuard have. Between runs, someone adds, copies, swaps,
// deletes and changes them. While each keeps a line of its own, the end is exact.
import assert from "node:assert/strict";
import { PureStack } from "../support/pure-stack.mjs";
import { randomOf } from "./life.mjs";

/** A section has two lines of its own, `name` and `root`. */
const SHAPES = [
  {
    top: "[Interface]\nListenPort = 1\n\n",
    opens: /^(?=\[Peer\])/m,
    line: (key, value) => `${key} = ${value}`,
    wrap: (own, rest) => ["[Peer]", ...own, ...rest, ""],
    within: { after: "^\\[Peer\\]", before: "^\\[" },
  },
  {
    top: "# Sites\n\n",
    opens: /^(?=server \{)/m,
    line: (key, value) => `  ${key} ${value};`,
    wrap: (own, rest) => ["server {", "  listen 80;", ...own, ...rest, "}", ""],
    within: { after: "^server \\{", before: "^}" },
  },
  {
    top: "",
    opens: /^(?=server \{)/m,
    line: (key, value) => `    ${key} ${value};`,
    wrap: (own, rest) => ["server {", ...own, "  location / {", "    pass app;", ...rest, "  }", "}"],
    within: { after: "location / \\{", before: "}" },
  },
  {
    top: "Listen 80\n",
    opens: /^(?=<VirtualHost)/m,
    line: (key, value) => `  ${key} ${value}`,
    wrap: (own, rest) => ["<VirtualHost *:80>", ...own, ...rest, "</VirtualHost>"],
    within: { after: "^<VirtualHost", before: "^</Virt" },
  },
];

const EDITS = [
  ({ line }, value, within) => ({ regexp: "gzip", line: line("gzip", value), within }),
  ({ line }, value, within) => ({ regexp: "expires", line: line("expires", value), within }),
  (_, __, within) => ({ regexp: "cache", state: "absent", within }),
  (_, value, within) => ({ kind: "replace", regexp: "(timeout\\W+)\\d+", replace: `\\g<1>${value}`, within }),
];

/** The file as it is, and as it would be without the stack, section by section. */
class Sections {
  #serial = 0;

  constructor(random) {
    Object.assign(this, { random, shape: random.pick(SHAPES), options: random.below(6) });
    this.order = random.shuffle(["gzip", "cache", "timeout"]);
    this.original = Array.from({ length: 1 + random.below(3) }, () => this.#fresh());
    this.anchor = 1 + random.below(this.original.length);
    /** The sections that the stack has written in. Nobody deletes those. */
    this.written = new Set([String(this.anchor)]);
  }

  get text() {
    return this.shape.top + this.original.join("");
  }

  /** Gives the file after one change by someone. */
  meddle(content) {
    const { random, shape } = this;
    const both = [content.slice(shape.top.length).split(shape.opens), this.original];
    const [now] = both;
    const [one, other, spot] = [now.length, now.length, now.length + 1].map(random.below);
    const id = /name\W+s(\d+)/.exec(now[one])[1];
    const copy = now[one].replace(/(name\W+s|\/srv\/|\/opt\/)\d+/g, `$1${(this.#serial += 10)}`);
    const added = random.pick([copy, copy, this.#fresh()]);
    const change = random.pick([
      (all) => all.splice(spot, 0, added),
      (all) => all.splice(spot, 0, added),
      (all) => ([all[one], all[other]] = [all[other], all[one]]),
      (all) => (all[one] = all[one].replace("/srv/", "/opt/")),
      (all) => (all[one] = all[one].replace("\n", "\n# Mind this.\n")),
      (all) => !this.written.has(id) && all.splice(one, 1),
    ]);
    both.forEach(change);
    return shape.top + now.join("");
  }

  #fresh() {
    const { line, wrap } = this.shape;
    const id = ++this.#serial;
    const options = Array.from({ length: this.options }, (_, nth) => line(`option${nth}`, "x"));
    // Some have the stack's value already.
    const settings = this.order.map((key) => line(key, this.random.pick([1, 1, 2, 7])));
    return `${wrap([line("name", `s${id}`), line("root", `/srv/${id}`)], [...options, ...settings]).join("\n")}\n`;
  }
}

export function shuffleSiblings(seed) {
  const random = randomOf(seed);
  const sections = new Sections(random);
  const { shape, text: file } = sections;
  const [stack, steps] = [new PureStack(file), []];
  const story = (problem) => `${problem}\nLife ${seed}: ${JSON.stringify({ file, steps })}`;
  const named = { ...shape.within, after: `name\\W+s${sections.anchor}\\b` };
  const within = random.pick([named, shape.within]);
  const edits = random.shuffle(EDITS).slice(0, 1 + random.below(2));
  let [value, name] = [7, "a"];
  // A section that has lost one of its two lines may be a sibling that has got the other.
  const isFalse = ({ message }) => !(message.includes("heading repeats") && stack.content.includes("/opt/"));
  const hear = () => assert.deepEqual(stack.warnings.filter(isFalse), [], story("It warns."));

  for (let turn = 1 + random.below(2); turn > 0; turn--) {
    const program = Object.fromEntries(edits.map((edit, nth) => [name + nth, edit(shape, value, within)]));
    steps.push({ up: program });
    stack.up(program, random.shuffle);
    hear();
    assert.equal(stack.preview(program), stack.content, story("A second preview is not empty."));
    sections.written.add(/name\W+s(\d+)/.exec(stack.content)[1]);
    for (let count = 1 + random.below(3); count > 0; count--) stack.content = sections.meddle(stack.content);
    steps.push({ someone: stack.content });
    [value, name] = random.pick([
      [value, name],
      [8, name],
      [value, "b"],
    ]);
  }
  steps.push({ destroy: true });
  assert.equal(stack.destroy(random.shuffle), sections.text, story("The end differs."));
  hear();
}
