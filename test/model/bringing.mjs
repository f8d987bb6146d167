// A life in which blocks bring headings, and people put settings below them. Those must keep their sections.
import assert from "node:assert/strict";
import { randomOf } from "./life.mjs";
import { ToldStack } from "./told-stack.mjs";

const FILE =
  "Port 22\nUsePAM yes\n#UseDNS no\nMatch User al\n  X11Forwarding no\n  Banner none\n\nMatch User bo\n  PermitTTY no\n";
const SPOTS = [{}, { insertBefore: "^Match User al" }, { insertBefore: "^Match User bo" }];
const BODIES = ["  ChrootDirectory /srv", "  ChrootDirectory /srv\n  MaxSessions 2", "  ForceCommand internal-sftp"];
const OTHERS = {
  pam: { regexp: "^UsePAM", state: "absent" },
  dns: { regexp: "UseDNS", line: "UseDNS no" },
  banner: { regexp: "Banner", state: "absent" },
  tty: { regexp: "PermitTTY", line: "  PermitTTY yes" },
  open: { kind: "setting", syntax: "sshd", section: "Match Group new", key: "PermitOpen", value: "none" },
  max: { kind: "setting", syntax: "sshd", section: "Match User bo", key: "MaxAuthTries", value: 3 },
  glob: { kind: "setting", syntax: "sshd", key: "MaxAuthTries", value: 4 },
  al: { kind: "setting", syntax: "sshd", section: "Match User al", key: "PermitOpen", value: "any" },
};
const LINES = {
  root: { line: "PermitRootLogin no" },
  lang: { line: "AcceptEnv LANG", insertBefore: "^Match User bo" },
  grace: { regexp: "^LoginGraceTime", line: "LoginGraceTime 9", insertBefore: "^Match User al" },
  open: OTHERS.open,
  pam: OTHERS.pam,
};

function bringerOf(random, group, end) {
  const text = `Match Group ${group}\n${random.pick(BODIES)}${end}`;
  const block = { kind: "block", block: text, prependNewline: random.below(3) === 0 };
  if (random.below(4) === 0) return { kind: "edits", edits: { e: { ...block, ...random.pick(SPOTS) } } };
  return { ...random.pick([block, block, block, { ...block, state: "absent" }]), ...random.pick(SPOTS) };
}

/** Each line that is no heading and not blank, with the heading above it. */
function meaningOf(text) {
  let heading = "";
  return text.split("\n").flatMap((line) => {
    if (line.startsWith("Match ")) heading = line;
    return line === "" || line === heading ? [] : `${heading}: ${line}`;
  });
}

function inOneResource(program) {
  const edits = Object.entries(program).map(([name, args]) => [name, args.edits?.e ?? args]);
  return edits.length > 0 ? { all: { kind: "edits", edits: Object.fromEntries(edits) } } : {};
}

/**
 * With `isAlike`, all blocks end in the same heading, and half of the lives have a single `EditsInFile`. With `hasLines`,
 * most other resources add lines, which know no sections.
 */
export function bring(seed, { isAlike = false, hasLines = false } = {}) {
  const others = hasLines ? LINES : OTHERS;
  const random = randomOf(seed);
  const stack = new ToldStack(FILE, random);
  const wrap = isAlike && random.below(2) === 0 ? inOneResource : (program) => program;
  const theirs = [];
  let slots = {};
  const check = (text) =>
    assert.deepEqual(
      meaningOf(text)
        .filter((line) => line.includes("Theirs"))
        .sort(),
      theirs.toSorted(),
      `Someone's setting has changed section.\n${stack.story(seed)}`,
    );

  for (let turn = 0; turn < 8; turn++) {
    const ends = [...stack.content.matchAll(/^# END.*\n/gm)].map((match) => match.index + match[0].length);
    if (ends.length > 0 && random.below(3) === 0) {
      const [at, line] = [random.pick(ends), `  SetEnv Theirs=${turn}`];
      stack.someoneWrites(`${stack.content.slice(0, at)}${line}\n${stack.content.slice(at)}`);
      theirs.push(meaningOf(stack.content).find((one) => one.endsWith(line)));
      continue;
    }
    const slot = random.pick(["sftp", "sftp", "ftp", "ftp", ...Object.keys(others)]);
    const { [slot]: present, ...rest } = slots;
    const args = others[slot] ?? bringerOf(random, slot, isAlike ? "\nMatch all" : "");
    const versions = [
      { name: present?.name ?? slot, args },
      present && { ...present, name: `${slot}${turn}` },
      undefined,
    ];
    const version = present ? random.pick(versions) : versions[0];
    const next = Object.fromEntries(random.shuffle(Object.entries({ ...rest, ...(version && { [slot]: version }) })));
    const program = wrap(Object.fromEntries(Object.values(next).map(({ name, args }) => [name, args])));
    if (!stack.up(program)) continue;
    slots = next;
    check(stack.content);
    const before = stack.content;
    stack.up(program);
    assert.equal(stack.content, before, `A second up had work to do.\n${stack.story(seed)}`);
  }
  const end = stack.destroy();
  const view = theirs.length > 0 ? (text) => meaningOf(text).filter((line) => !line.includes("Theirs")) : String;
  check(end);
  assert.deepEqual([view(end), stack.said], [view(FILE), []], `The end differs.\n${stack.story(seed)}`);
}
