// Small files and edits over few words, so that edits often meet, neighbour and shadow each other.
import fc from "fast-check";

/** Seeded and quick by default. LAW_RUNS and LAW_SEED search further. */
export const RUNS = { numRuns: Number(process.env.LAW_RUNS ?? 1500), seed: Number(process.env.LAW_SEED ?? 1) };

const key = fc.constantFrom("a", "b", "c", "d");
const value = fc.constantFrom("1", "2", "x y", "y z x", "é");
const setting = fc.tuple(key, value).map(([name, text]) => `${name}=${text}`);
const line = fc.oneof(
  { weight: 3, arbitrary: setting },
  fc.constantFrom("", "", "# note", "#a=1", "[s]", "[t]", "on", " "),
);
const keyPattern = key.map((name) => `^#?${name}=`);
const anchor = fc.oneof(keyPattern, fc.constantFrom("^\\[", "^$", "BOF", "EOF"));
const within = fc.constantFrom({ after: "^\\[s\\]", before: "^\\[" }, { before: "^\\[" }, { after: "^\\[t\\]" });
const sometimes = (arbitrary) => fc.oneof({ weight: 2, arbitrary: fc.constant(undefined) }, arbitrary);
const placement = fc.oneof(fc.constant({}), fc.record({ insertAfter: anchor }), fc.record({ insertBefore: anchor }));
const merged = (...parts) =>
  fc.tuple(...parts).map((objects) => JSON.parse(JSON.stringify(Object.assign({}, ...objects))));

export const text = fc
  .tuple(
    fc.array(fc.tuple(line, fc.nat(1)), { maxLength: 9 }),
    fc.constantFrom(["\n", "\n"], ["\n", "\n"], ["\r\n", "\r\n"], ["\r", "\r"], ["\n", "\r\n"]),
    fc.boolean(),
  )
  .map(([lines, endings, open]) => {
    const whole = lines.map(([content, which]) => content + endings[which]).join("");
    return open ? whole.replace(/(\r\n|\r|\n)$/, "") : whole;
  });

export const bytes = fc.oneof(
  { weight: 3, arbitrary: text.map((content) => Buffer.from(content)) },
  text.map((content) => Buffer.from(`\ufeff${content}`)),
  text.map((content) => Buffer.from(`\ufeff${content}`, "utf16le")),
  text.map((content) => Buffer.from(content, "latin1")),
);

const lineEdit = fc.oneof(
  merged(fc.record({ line: fc.oneof(line, fc.constant("on\nand on")), firstMatch: fc.boolean() }), placement),
  merged(
    fc.tuple(key, value).map(([name, content]) => ({ regexp: `^#?${name}=`, line: `${name}=${content}` })),
    fc.record({
      firstMatch: fc.boolean(),
      otherMatches: sometimes(fc.constantFrom("replace", "remove")),
      ifFound: sometimes(fc.constantFrom("keep", "replace")),
    }),
    placement,
  ),
  key.map((name) => ({ regexp: `^(${name})=.*`, line: "\\1=9", backrefs: true })),
  fc.record({ state: fc.constant("absent"), regexp: keyPattern }),
  fc.record({ state: fc.constant("absent"), line }),
);

const itemEdit = fc
  .record({
    key,
    item: fc.constantFrom("x", "y", "w", ["v", "z"]),
    state: fc.constantFrom("present", "absent"),
    position: fc.constantFrom("start", "end"),
    itemRegexp: sometimes(fc.constant("^\\d")),
  })
  .map((options) => ({ ...options, fallbackLine: `${options.key}=${[options.item].flat().join(" ")}` }));

const blockEdit = merged(
  fc.record({
    marker: fc.constantFrom("# {mark} p", "# {mark} q"),
    block: fc.constantFrom("one", "one\n\ntwo", ""),
    prependNewline: fc.boolean(),
    appendNewline: fc.boolean(),
  }),
  placement,
);

const replaceEdit = fc.constantFrom(
  { regexp: "=1$", replace: "=7" },
  { regexp: "^(b=)", replace: "#\\1" },
  { regexp: "^#.*\\n" },
  { regexp: "\\n\\n+", replace: "\\n" },
  { regexp: "x y", replace: "x\\nY" },
  { regexp: "2\\nc", replace: "2 c" },
  { regexp: "\\s+\\Z" },
);

/** `[kind, options]` */
export const edit = fc.oneof(
  ...Object.entries({ line: [4, lineEdit], item: [2, itemEdit], block: [1, blockEdit], replace: [1, replaceEdit] }).map(
    ([kind, [weight, options]]) => ({
      weight,
      arbitrary: fc.tuple(fc.constant(kind), merged(options, fc.record({ within: sometimes(sometimes(within)) }))),
    }),
  ),
);
