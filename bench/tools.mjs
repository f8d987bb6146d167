// Each tool gives its steps for a job, as commands to time.
import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { sh } from "../test/support/scratch.mjs";

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Runs a command to its end. Gives its `seconds` by the clock, and the `cpu` seconds of all its processes and of each kind. */
function timed(command, options = {}) {
  const stdio = ["ignore", "pipe", "pipe", "pipe"];
  const child = spawn("python3", [beside("timed.py"), ...command], { stdio, ...options });
  let [log, figures] = ["", ""];
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (log = (log + chunk).slice(-4000)));
  child.stdio[3].on("data", (chunk) => (figures += chunk));
  return new Promise((resolve, reject) =>
    child.on("close", (code) => {
      const [seconds, cpu, program, provider] = figures.split(" ").map(Number);
      if (code === 0) resolve({ seconds, cpu, program, provider, engine: cpu - program - provider });
      else reject(new Error(`${command[0]} failed:\n${log}`));
    }),
  );
}

/** `form` is "floor", "saving floor", "lines" or "edits". */
export const pulumi = (form) => async (files, job) => {
  const command = [process.execPath, beside("pulumi-process.mjs")];
  command.push(files.write("job.json", JSON.stringify({ ...job, form, folder: files.root })));
  await timed(command);
  const step = (operation, variables) => () =>
    timed([...command, operation], { env: { ...process.env, ...variables } });
  return {
    isIdle: form.endsWith("floor"),
    preview: step("preview"),
    apply: step("up"),
    "apply, saving once": step("up", { PULUMI_SKIP_CHECKPOINTS: "true" }),
    "no change": step("up"),
    "no-change preview": step("preview"),
    destroy: step("destroy"),
  };
};

/** Installs both rivals, and gives their folder and versions. */
export function installRivals(files) {
  sh('python3 -m venv "$1" && "$1/bin/pip" install -q "ansible-core==2.19.*" "pyinfra==3.*"', files.root);
  return {
    bin: files.path("bin"),
    versions: sh('"$1" freeze | grep -E "^(ansible-core|pyinfra)="', files.path("bin/pip")).trim().split("\n"),
  };
}

export const ansible =
  (bin) =>
  (files, { hosts, edits }) => {
    const key = files.write("key", hosts[0].connection.privateKey, 0o600);
    const entry = ({ connection: { host, port, user }, path }, n) =>
      `h${n} ansible_host=${host} ansible_port=${port} ansible_user=${user} file=${path}`;
    const tasks = edits.map(({ regexp, line }) => ({ lineinfile: { path: "{{ file }}", regexp, line } }));
    const env = {
      ...process.env,
      ANSIBLE_HOME: files.path("home"),
      ANSIBLE_REMOTE_TMP: files.path("remote"),
      ANSIBLE_PIPELINING: "true",
      ANSIBLE_PYTHON_INTERPRETER: `${bin}/python`,
      ANSIBLE_SSH_RETRIES: "3",
      ANSIBLE_SSH_ARGS:
        "-o ControlMaster=auto -o ControlPersist=15s -o StrictHostKeyChecking=no -o UserKnownHostsFile=/dev/null",
      ANSIBLE_SSH_CONTROL_PATH_DIR: files.path("control"),
    };
    const inventory = files.write("inventory", hosts.map(entry).join("\n"));
    const playbook = files.write("play.yml", JSON.stringify([{ hosts: "all", gather_facts: false, tasks }]));
    const run = () =>
      timed([`${bin}/ansible-playbook`, "--forks=20", "--private-key", key, "-i", inventory, playbook], { env });
    return { apply: run, "no change": run };
  };

export const pyinfra =
  (bin) =>
  (files, { hosts, edits }) => {
    const shared = {
      ssh_key: files.write("key", hosts[0].connection.privateKey, 0o600),
      ssh_known_hosts_file: files.write("known", ""),
      ssh_strict_host_key_checking: "off",
      ssh_connect_retries: 3,
    };
    const data = ({ connection: { host, port, user }, path }) => ({
      ...shared,
      ssh_hostname: host,
      ssh_port: port,
      ssh_user: user,
      file: path,
    });
    const inventory = files.write(
      "inventory.py",
      `hosts = [${hosts.map((one, n) => `("h${n}", ${JSON.stringify(data(one))})`)}]`,
    );
    const calls = edits.map(
      ({ regexp, line }) => `files.line(path=host.data.file, line="${regexp}.*", replace="${line}")`,
    );
    const deploy = files.write(
      "deploy.py",
      ["from pyinfra import host", "from pyinfra.operations import files", ...calls].join("\n"),
    );
    const run = () => timed([`${bin}/pyinfra`, "-y", inventory, deploy], { cwd: files.root });
    return { apply: run, "no change": run };
  };
