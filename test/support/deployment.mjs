// Calls the provider as the Pulumi engine does, without the seconds that each of its operations costs.
// test/stack proves the same lifecycle on the engine itself.
import { deflateRawSync } from "node:zlib";
import { lifecycle } from "../../dist/provider/lifecycle.js";
import { Printer } from "../../dist/provider/report/printer.js";
import { Run } from "../../dist/provider/run/run.js";
import { previewRemovals } from "../../dist/provider/steps/preview-removal.js";

/** The engine takes secrets out of their envelopes. */
const wire = (value) =>
  JSON.parse(JSON.stringify(value), (_, member) =>
    member?.["4dabf18193072939515e22adb298388d"] ? member.value : member,
  );

/** A program is an object of resources by name. Each has its arguments, and optionally `kind`, `secret` and `isRetained`. */
export class Deployment {
  state = new Map();
  /** What the last operation printed, without colours, and what it did to each resource. */
  output = "";
  steps = {};
  /** Connections that outlive an operation, for a test that cannot afford a login for each. */
  hosts = undefined;
  /** Whether the program can read the saved stack. */
  readsStack = true;
  /** Whether deletes go one at a time, as under --parallel 1. */
  isSerial = false;

  preview(program) {
    return this.#run(async (provider, run) => {
      await this.#deploy(provider, run, program, true);
      await previewRemovals(
        run,
        run.stack.unmet().filter(({ undo }) => !undo.isRetained),
      );
    });
  }

  /** `arrange` orders the deletes. */
  up(program, arrange) {
    return this.#run(async (provider, run) => {
      await this.#deploy(provider, run, program, false);
      await this.#delete(
        provider,
        [...this.state.keys()].filter((name) => !(name in program)),
        arrange,
      );
    });
  }

  destroy(arrange) {
    return this.#run((provider) => this.#delete(provider, [...this.state.keys()], arrange));
  }

  refresh() {
    return this.#run(async (provider) => {
      for (const [name, saved] of this.state) {
        const { id, props } = await provider.read(saved.id, saved.outputs);
        if (id) saved.outputs = wire(props);
        else this.state.delete(name);
      }
    });
  }

  outputs(name) {
    return this.state.get(name).outputs;
  }

  async #run(operation) {
    [this.output, this.steps] = ["", {}];
    const run = new Run(new Printer((text) => (this.output += text.replace(/<\{%[^%]*%\}>/g, ""))), this.hosts);
    try {
      await operation(lifecycle(run), run);
      return this;
    } catch (error) {
      // The engine passes on only the message.
      throw new Error(error.message, { cause: error });
    } finally {
      if (!this.hosts) await run.hosts.close();
    }
  }

  async #deploy(provider, run, program, preview) {
    if (this.readsStack) run.stack.load([...this.state.values()].map(({ outputs }) => outputs));
    const all = Object.values(program);
    for (const [name, { kind = "line", secret, isRetained, ...args }] of Object.entries(program)) {
      const declared = { name, kind, secret, order: args.edits && Object.keys(args.edits) };
      const nearSecret = all.some((other) => other.secret && other.path === args.path);
      const hints = deflateRawSync(
        JSON.stringify({ declared, preview, nearSecret, isRetained, dependent: false, upcoming: [] }),
      ).toString("base64");
      const check = async (olds) => {
        const { inputs, failures } = await provider.check(olds, wire({ ...args, hints }));
        if (failures.length > 0) throw new Error(failures.map(({ reason }) => reason).join("\n"));
        return wire(inputs);
      };
      const saved = this.state.get(name);
      const inputs = await check(saved?.inputs ?? {});
      const { changes, replaces } = saved ? await provider.diff(saved.id, saved.outputs, inputs) : {};
      const step = (this.steps[name] = !saved ? "create" : replaces ? "replace" : changes ? "update" : "same");
      if (step === "replace") await check({});
      if (preview || step === "same") continue;
      if (step === "replace") await this.#delete(provider, [name]);
      try {
        const result = await (step === "update"
          ? provider.update(saved.id, saved.outputs, inputs)
          : provider.create(inputs));
        this.state.set(name, { id: result.id ?? saved.id, inputs, outputs: wire(result.outs), isRetained });
      } catch (error) {
        if (error.id) this.state.set(name, { id: error.id, inputs, outputs: wire(error.properties) });
        throw error;
      }
    }
  }

  /** All at once and oldest first, which is the hardest order. */
  async #delete(provider, names, arrange = (same) => same) {
    const remove = async (name) => {
      const { id, outputs, isRetained } = this.state.get(name);
      if (!isRetained) await provider.delete(id, outputs);
      this.state.delete(name);
    };
    if (this.isSerial) for (const name of arrange(names)) await remove(name);
    const deletes = this.isSerial ? [] : arrange(names).map(remove);
    const failed = (await Promise.allSettled(deletes)).find(({ reason }) => reason);
    if (failed) throw failed.reason;
  }
}

/** Runs `work` with environment variables set. */
export async function withEnv(variables, work) {
  const before = Object.keys(variables).map((name) => [name, process.env[name]]);
  Object.assign(process.env, variables);
  try {
    return await work();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}

// No test may offer a contributor's own keys to a server.
delete process.env.SSH_AUTH_SOCK;
