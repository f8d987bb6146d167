import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** A folder that goes when the test `t` ends. */
export function scratch(t) {
  const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "lineinfile-test-")));
  fs.chmodSync(root, 0o755);
  t.after(() => {
    if (process.getuid() === 0) spawnSync("chattr", ["-R", "-f", "-ia", root]);
    fs.rmSync(root, { recursive: true, force: true, maxRetries: 3 });
  });
  const path = (name = "") => join(root, name);
  return {
    root,
    path,
    write(name, content, mode = 0o644) {
      fs.mkdirSync(dirname(path(name)), { recursive: true });
      fs.writeFileSync(path(name), content);
      fs.chmodSync(path(name), mode);
      return path(name);
    },
    read: (name) => (fs.existsSync(path(name)) ? fs.readFileSync(path(name), "utf8") : null),
    list: (name) => fs.readdirSync(path(name)).sort(),
  };
}

export function sh(script, ...args) {
  const { status, stdout, stderr } = spawnSync("sh", ["-c", script, "sh", ...args], { encoding: "utf8" });
  if (status !== 0) throw new Error(`${script}: ${stderr}`);
  return stdout;
}

export async function until(condition, seconds = 20) {
  for (const deadline = Date.now() + seconds * 1000; !(await condition());) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}
