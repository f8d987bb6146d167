// Settings, judged by the programs that read them: the value is read back exactly, and no other key changes.
import assert from "node:assert/strict";
import { utimesSync } from "node:fs";
import { test } from "node:test";
import fc from "fast-check";
import { LineInFileError, settingInFile, undo } from "pulumi-lineinfile/text";
import { newKey } from "../../tools/embedded-server.mjs";
import { RUNS } from "../support/arbitraries.mjs";
import { needs, program } from "../support/needs.mjs";
import { scratch, sh } from "../support/scratch.mjs";

const awkward = fc
  .array(fc.constantFrom(..."ab1 \t\"'$#;\\=`é語~*(&!".split(""), "$a", " #"), { maxLength: 6 })
  .map((parts) => parts.join(""));
const fileOf = (...lines) =>
  fc
    .array(fc.constantFrom("", "# note", ...lines), { maxLength: 8 })
    .map((chosen) => chosen.map((line) => `${line}\n`).join(""));

/** `read` gives a file's settings by key, or throws. A run is passed over if the reader refuses the file, or we the edit. */
function judge(read, file, options, nameOf = ({ key }) => key) {
  const property = fc.property(file, options, (content, chosen) => {
    let before, result;
    try {
      result = settingInFile(content, chosen);
    } catch (error) {
      if (!(error instanceof LineInFileError)) throw error;
    }
    try {
      before = result && read(content);
    } catch {
      before = undefined;
    }
    fc.pre(before !== undefined);
    assert.deepEqual(read(result.content), { ...before, [nameOf(chosen)]: chosen.value });
    assert.equal(undo(result.content, result.undo).content, content);
  });
  fc.assert(property, { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 25) });
}

test("sh", (t) => {
  const files = scratch(t);
  const read = (content) => {
    const [A, B, C] = sh('unset A B C; . "$1"; printf "%s\\0" "$A" "$B" "$C"', files.write("f", content)).split("\0");
    return { A, B, C };
  };
  const lines = [
    "A=1",
    "export A='x y' # c",
    'A="p\\"q"',
    "  B=",
    "#A=0",
    "# it's",
    'B="one\nA=2\nthree"',
    "C=a\\\nb",
    "C=$(echo ')')",
    "B=x; export B",
    "if true; then\n  C=1\nfi",
  ];
  judge(
    read,
    fileOf(...lines),
    fc.record({ syntax: fc.constant("shell"), key: fc.constantFrom("A", "B", "C"), value: awkward }),
  );
});

test("Python's configparser", needs("python3"), (t) => {
  const files = scratch(t);
  const script = `import configparser, json, sys
parser = configparser.ConfigParser(interpolation=None, strict=False)
parser.read(sys.argv[1], "utf-8")
print(json.dumps({f"{name}.{key}": value for name in parser.sections() for key, value in parser[name].items()}))`;
  const read = (content) => JSON.parse(sh('python3 -I -S -c "$1" "$2"', script, files.write("f", content)));
  const lines = ["[s]", "[t]", "a = 1", "a=2", "b =", "b: 3", ";a = 0", "c = x\n  y", "c = x\n\n  y", "  a = 4"];
  const options = {
    syntax: fc.constant("ini"),
    section: fc.constantFrom("s", "t", "u"),
    key: fc.constantFrom("a", "b", "c"),
    value: awkward,
  };
  judge(
    read,
    fileOf(...lines).map((content) => `[s]\n${content}`),
    fc.record(options),
    ({ section, key }) => `${section}.${key}`,
  );
});

test("postconf", needs("postconf"), (t) => {
  const files = scratch(t);
  const keys = ["mail_name", "relayhost", "mynetworks"];
  const read = (content) => {
    // It waits for a file that has just been written.
    utimesSync(files.write("main.cf", content), 1e9, 1e9);
    const values = sh(`${program("postconf")} -c "$@"`, files.root, "-h", ...keys).split("\n");
    return Object.fromEntries(keys.map((key, index) => [key, values[index]]));
  };
  const lines = ["mail_name = a", "relayhost=", "#relayhost = [x]", "mynetworks = a,\n  b", "mynetworks =\n# c\n\tb"];
  // postconf prints any run of blanks as one, and to it "$" starts a macro.
  const value = awkward.map((text) => text.replaceAll("$", "").replace(/\s+/g, " "));
  judge(
    read,
    fileOf(...lines).map((content) => `mynetworks = z\n${content}`),
    fc.record({ syntax: fc.constant("ini"), key: fc.constantFrom(...keys), value }),
  );
});

test("sshd -T", needs("root", "sshd"), (t) => {
  const files = scratch(t);
  const hostKey = files.write("key", newKey().private, 0o600);
  const read = (content) => {
    const command = 'mount -t tmpfs tmpfs /run && mkdir /run/sshd && "$0" -T -h "$1" -f "$2" -C user=ann';
    const dump = sh('unshare --mount sh -c "$@"', command, program("sshd"), hostKey, files.write("f", content));
    return Object.fromEntries([...dump.matchAll(/^(\S+) (.*)$/gm)].map(([, key, value]) => [key, value]));
  };
  const include = `Include ${files.write("included", "MaxAuthTries 9\nX11Forwarding yes\n")}`;
  const lines = [
    "MaxAuthTries 1",
    "maxauthtries=2 # c",
    "\tX11Forwarding no",
    "#X11Forwarding yes",
    include,
    "Match User bob\n  MaxAuthTries 5",
  ];
  const options = fc.oneof(
    fc.record({ key: fc.constant("MaxAuthTries"), value: fc.constantFrom("2", "3") }),
    fc.record({ key: fc.constant("X11Forwarding"), value: fc.constantFrom("yes", "no") }),
    fc.record({ key: fc.constant("MaxAuthTries"), value: fc.constant("4"), section: fc.constant("Match User ann") }),
  );
  judge(
    read,
    fileOf(...lines),
    options.map((chosen) => ({ syntax: "sshd", ...chosen })),
    ({ key }) => key.toLowerCase(),
  );
});

test("ssh -G reads a host's value, exactly when no warning says that another line wins", needs("ssh"), (t) => {
  const files = scratch(t);
  const headings = ["Host web1", "Host web?", "Host db *1", "Host * !web1", "Host *", "Host db", "Match host w*,!web2"];
  const file = fileOf("User other", "Port 22", ...headings, ...headings.map((heading) => `${heading}\n  User other`));
  const property = fc.property(file, fc.constantFrom("web1", "web2", "db"), (before, host) => {
    const options = { syntax: "sshd", section: `Host ${host}`, key: "User", value: "ours" };
    const { content, warnings = [] } = settingInFile(before, options);
    const isRead = /^user ours$/m.test(sh('ssh -G -T -F "$1" "$2"', files.write("f", content), host));
    assert.equal(warnings.length === 0, isRead);
  });
  fc.assert(property, { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 25) });
});
