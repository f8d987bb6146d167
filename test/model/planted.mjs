// Programs in which some resources have a secret, which holds the word SECRET.
export const ORIGINAL = "k=1\nL=a\nend\n";

const PLAIN = [
  { regexp: "^k=", line: "k=2" },
  { regexp: "^token", state: "absent" },
  { regexp: "^token", line: "token none" },
  { kind: "item", key: "L", item: "b" },
  { kind: "replace", regexp: "^L=a", replace: "L=c" },
  { kind: "block", marker: "# {mark} b", block: "plain" },
];
const secrets = (n) => [
  { regexp: "^token", line: `token SECRET${n}` },
  { line: `key SECRET${n}`, insertAfter: "^k=" },
  { kind: "item", key: "L", item: `SECRET${n}` },
  { kind: "block", marker: "# {mark} b", block: `SECRET${n}` },
];

/** Adds or changes one resource, reorders all, and may drop some. */
export function nextProgram(random, program, at, step) {
  const args = random.below(2) ? { ...random.pick(secrets(step)), secret: true } : random.pick(PLAIN);
  const changed = Object.entries({ ...program, [random.pick(["a", "b", "c", "d"])]: { ...at, ...args } });
  return Object.fromEntries(random.shuffle(changed).filter(() => random.below(6)));
}

export const drifted = (content) => content.replace("k=2", "k=9").replace(" b", "");
