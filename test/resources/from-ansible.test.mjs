import assert from "node:assert/strict";
import { test } from "node:test";
import { fromAnsible } from "pulumi-lineinfile";

const marker = "# {mark} ANSIBLE MANAGED BLOCK";

for (const [task, args] of [
  [
    { dest: "/f", regex: "^a", value: 1, create: "yes", firstmatch: "no", mode: 0o644 },
    { path: "/f", regexp: "^a", line: "1", create: true, firstMatch: false, mode: 420 },
  ],
  [
    { name: "a title", "ansible.builtin.lineinfile": { name: "/f", line: "x" }, become: "true", become_user: "db" },
    { path: "/f", line: "x", become: { user: "db" } },
  ],
  [
    String.raw`path=/f line='a\tb \1 \. \\ \x41 "q" it\'s' mode=0600`,
    { path: "/f", line: 'a\tb \\1 \\. \\ A "q" it\'s', mode: "0600" },
  ],
  [
    { path: "/f", content: "x", marker_begin: "GO", prepend_newline: true },
    { marker, path: "/f", block: "x", markerBegin: "GO", prependNewline: true },
  ],
  [
    { path: "/f", state: "absent" },
    { marker, path: "/f", state: "absent" },
  ],
  [
    { path: "/f", state: "absent", regexp: "a" },
    { path: "/f", state: "absent", regexp: "a" },
  ],
  [
    { name: "/f", regexp: "a", replace: "b" },
    { path: "/f", regexp: "a", replace: "b" },
  ],
  [
    { name: "a title", replace: "dest=/f regexp=a=b after=c unsafe_writes=on" },
    { path: "/f", regexp: "a=b", after: "c", unsafeWrites: true },
  ],
]) {
  test("become_method is passed on", () => {
    const task = { lineinfile: "path=/f line=x", become: true, become_method: "doas" };
    assert.deepEqual(fromAnsible(task).become, { method: "doas" });
  });

  test(JSON.stringify(task), () => assert.deepEqual(fromAnsible(task), args));
}

for (const [task, message] of [
  [{ path: "/f", line: "x", insertafer: "a" }, /lineinfile has no parameter insertafer\. Did you mean insertafter\?/],
  [{ path: "/f", line: "x", follow: true }, /has no parameter follow\. It takes .*\bpath\b/],
  [{ "community.general.ini_file": { path: "/f" } }, /use SettingInFile/],
  [{ replace: { path: "/f", regexp: "a", line: "x" } }, /replace has no parameter line/],
  [{ lineinfile: { path: "/f", line: "x" }, when: "y" }, /keyword when/],
  [{ path: "/f", dest: "/g", line: "x" }, /given twice/],
  [{ path: "/f", line: "{{ item }}" }, /Jinja/],
  [{ path: "/f", line: "x", create: "maybe" }, /yes or no/],
  [{ line: "x" }, /needs path/],
  ["path=/f line='a", /never closed/],
  ["path=/f line=a b", /word 3/],
  [[], /one task/],
]) {
  test(`${JSON.stringify(task)} is refused`, () => assert.throws(() => fromAnsible(task), message));
}

test("tags are passed over, and notify is answered with afterWrite", () => {
  const lineinfile = { path: "/f", line: "x" };
  assert.deepEqual(fromAnsible({ lineinfile, tags: ["ssh"] }), lineinfile);
  assert.throws(() => fromAnsible({ lineinfile, notify: "restart ssh" }), /afterWrite/);
});
