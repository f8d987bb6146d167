// A life in which replacements remove or comment out whole sections, while other edits work inside them and people add
// sections of their own. The order of their sections among ours is open, so the judge goes by heading and line.
import assert from "node:assert/strict";
import { randomOf } from "./life.mjs";
import { ToldStack } from "./told-stack.mjs";

const SYNTAXES = [
  { syntax: "ini", heading: (name) => `[${name}]`, section: (name) => name, line: (key, value) => `${key} = ${value}` },
  {
    syntax: "sshd",
    heading: (name) => `Match User ${name}`,
    section: (name) => `Match User ${name}`,
    line: (key, value) => `  ${key} ${value}`,
  },
];
const SECTIONS = {
  git: { PermitTTY: "yes" },
  web: { Banner: "none", PermitTTY: "yes", AllowGroups: "a b" },
  sftp: { ChrootDirectory: "/srv", PermitTTY: "yes" },
};
const HEADING = /^(\[|Match )/;

function fileOf({ heading, line }) {
  const linesOf = ([name, keys]) =>
    [heading(name), ...Object.entries(keys).map((pair) => line(...pair)), ""].join("\n");
  return Object.entries(SECTIONS).map(linesOf).join("\n");
}

function editsOf({ syntax, heading, section, line }) {
  const pattern = (name) => `^${heading(name).replace(/[[\]]/g, "\\$&")}`;
  const at = (name, key, more) => ({ kind: "setting", syntax, section: section(name), key, ...more });
  const groups = (more) => ({ ...at("web", "AllowGroups", more), kind: "item" });
  return {
    off: {
      kind: "replace",
      regexp: `(${pattern("web")})\\n( *Ban.*)\\n( *Per.*)\\n( *All.*)\\n`,
      replace: "#\\1\\n#\\2\\n#\\3\\n#\\4\\n",
    },
    gone: { kind: "replace", regexp: `${pattern("sftp")}\\n *Chroot.*\\n *Permit.*\\n` },
    rewrite: at("web", "PermitTTY", { value: "no" }),
    add: at("web", "MaxSessions", { value: 2 }),
    twin: at("web", "MaxSessions", { value: 2 }),
    plain: { line: line("MaxSessions", 2), within: { after: pattern("web"), before: HEADING.source } },
    remove: at("web", "Banner", { state: "absent" }),
    more: groups({ item: "c", ifMissing: "skip" }),
    fewer: groups({ item: "b", state: "absent" }),
    lock: at("sftp", "PermitTTY", { value: "no" }),
    force: at("sftp", "ForceCommand", { value: "internal-sftp" }),
    chroot: { regexp: "^ *ChrootDirectory", state: "absent" },
    fresh: at("new", "PermitTTY", { value: "no" }),
    second: at("new", "MaxSessions", { value: 2 }),
  };
}

/** Each line that is not blank, with its heading. */
function meaningOf(text) {
  let heading = "";
  const placed = (line) => (HEADING.test(line) ? (heading = line) : `${heading}: ${line}`);
  return text.split("\n").filter(Boolean).map(placed).sort();
}

/** With `hasNamesakes`, people repeat the headings that the edits are about. Not every such life is exact. */
export function resection(seed, hasNamesakes = false) {
  const random = randomOf(seed);
  const syntax = random.pick(SYNTAXES);
  const [file, edits] = [fileOf(syntax), editsOf(syntax)];
  const names = [random.pick(["off", "gone"]), ...random.shuffle(Object.keys(edits)).slice(0, 3)];
  const stack = new ToldStack(file, random);

  let [declared, theirs] = [[], ""];
  for (let turn = 0; turn < 6; turn++) {
    if (turn > 0 && random.below(5) === 0) {
      const name = random.pick(["web", "sftp", "new", "theirs"]);
      const section = `${syntax.heading(hasNamesakes ? name : `theirs${turn}`)}\n${syntax.line("SetEnv", turn)}\n`;
      const starts = [...stack.content.matchAll(new RegExp(HEADING.source, "gm"))].map(({ index }) => index);
      const at = random.pick([...starts, stack.content.length]);
      stack.someoneWrites(stack.content.slice(0, at) + section + stack.content.slice(at));
      theirs += section;
      continue;
    }
    const toggle = (all, name = random.pick(names)) =>
      all.includes(name) ? all.filter((one) => one !== name) : all.toSpliced(random.below(all.length + 1), 0, name);
    const next = random.below(2) ? toggle(declared) : toggle(toggle(declared));
    const program = Object.fromEntries(next.map((name) => [name, edits[name]]));
    // A delete may leave work for one more run, and that a record to bring up to date.
    let changes = stack.up(program);
    for (let run = 1; run < 4 && changes?.length; run++) changes = stack.up(program);
    assert.ok(!changes?.length, `The program never comes to rest.\n${stack.story(seed)}`);
    if (changes) declared = next;
  }
  const end = stack.destroy();
  const { said } = stack;
  const view = theirs ? meaningOf : (text) => text;
  assert.deepEqual(
    [view(end), said],
    [view(file + theirs), []],
    `${said[0] ?? "The end differs."}\n${stack.story(seed)}`,
  );
}
