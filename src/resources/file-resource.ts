import { createRequire } from "node:module";
import * as pulumi from "@pulumi/pulumi";
import type { CommandConnection, SshConnection, SystemSshConnection } from "../host/connection";
import { TYPE_PREFIX } from "../names";
import type { Declared } from "../provider/inputs/hints";
import type { FileOptions } from "../provider/inputs/options";
import type { Outputs } from "./args";
import { packHints } from "./hints";
import { prepare, promiseOf, type Props, resolved } from "./prepare";
import { Program } from "./program";
import { afterTransformations, type Declaration } from "./transformations";

/**
 * The dynamic provider, as it is saved in every resource's state. It only loads the installed package, so upgrades
 * cause no updates. It must never change. `pulumi.dynamic.Resource` would run the slow closure serializer to write it.
 */
const PROVIDER =
  'exports.handler=()=>require("node:module").createRequire(process.cwd()+"/")("pulumi-lineinfile/provider").provider';

/** By kind, and for "file". The build takes them from the provider's rules, which a program does not load. */
const OPTION_NAMES = createRequire(__filename)("./option-names.json") as Record<Declared["kind"] | "file", string[]>;
const RESULTS = ["changed", "found", "diff", "drifted", "backupFile", "hostKey", "revision"];

export interface Definition {
  type: string;
  kind: Declared["kind"];
}

/** So that programs which read `connection.host` go on compiling, it is typed as if every form had that. */
type Given = { connection: "local" | (SshConnection & Partial<SystemSshConnection & CommandConnection>) };

export interface FileResource extends Outputs<Omit<FileOptions, "connection"> & Given> {}

/** What the resources share. */
export abstract class FileResource extends pulumi.CustomResource {
  /** Whether the last create or update had to change the file. */
  declare readonly changed: pulumi.Output<boolean>;
  /** How many lines matched before the edit. For a block, how many blocks. */
  declare readonly found: pulumi.Output<number>;
  /**
   * What the last create or update changed, as a unified diff of at most 200 lines or, after a refresh that found drift,
   * the change that is due. Always a secret.
   */
  declare readonly diff: pulumi.Output<string>;
  /** Whether the last refresh found drift that no update has mended since. */
  declare readonly drifted: pulumi.Output<boolean>;
  /** The newest backup that this resource has made. */
  declare readonly backupFile: pulumi.Output<string | undefined>;
  /** The public key that the machine showed. */
  declare readonly hostKey: pulumi.Output<string | undefined>;
  /** Changes exactly when this resource writes the file. Use it in other resources' `triggers`. */
  declare readonly revision: pulumi.Output<string>;

  protected constructor(
    { type, kind }: Definition,
    name: string,
    args: object,
    opts: pulumi.CustomResourceOptions = {},
  ) {
    const names = [...OPTION_NAMES.file, ...OPTION_NAMES[kind]];
    const { order, relay } = Program.current();
    const member = order.declare(name, opts.dependsOn);
    const token = TYPE_PREFIX + type;
    // "*" would ignore the hints too.
    const spelt = (given: pulumi.CustomResourceOptions) => ({
      ...given,
      ignoreChanges: given.ignoreChanges?.flatMap((path) => (path === "*" ? names : path)),
    });
    let final: Declaration = { args: { ...args }, opts: spelt(opts) };
    afterTransformations(
      token,
      name,
      opts,
      (seen) =>
        (final = { args: { ...seen.args, hints: undefined, __provider: undefined }, opts: spelt(seen.opts) }).opts,
    );
    const waits = Program.current().isUnderWay;
    const hints = pulumi.secret(Promise.resolve().then(() => packHints(token, { name, kind }, final, member, waits)));

    super(
      token,
      name,
      {
        ...Object.fromEntries(RESULTS.map((result) => [result, undefined])),
        ...prepare(args ?? {}),
        hints,
        __provider: PROVIDER,
      },
      // `hints` settles only when it is this resource's turn, which holds it back and records no dependency.
      {
        ...spelt(opts),
        deleteBeforeReplace: true,
        additionalSecretOutputs: ["undo", "diff", ...(opts.additionalSecretOutputs ?? [])],
      },
    );
    // A resource that fails counts as done. One whose input fails is never registered, and never gets a URN.
    const finish = () => order.finish(member);
    const urn = resolved<string>(this.urn);
    void urn.then(finish);
    relay.declare(urn);
    promiseOf([args, opts.dependsOn]).catch(finish);
    // It is no output, and a resource that is exported would show it.
    delete (this as unknown as Props).hints;
    order.attach(member, this);

    const notGiven = pulumi.output(undefined);
    for (const option of names) (this as unknown as Props)[option] ??= notGiven;
  }
}
