import * as pulumi from "@pulumi/pulumi";
import type { Declared } from "../provider/inputs/hints";
import type { FileOptions } from "../provider/inputs/options";
import type { Names, Outputs } from "./args";
import { packHints } from "./hints";
import { prepare, promiseOf, type Props, resolved } from "./prepare";
import { Program } from "./program";

/**
 * The dynamic provider, as it is saved in every resource's state. It only loads the installed package, so upgrades
 * cause no updates. It must never change. `pulumi.dynamic.Resource` would run the slow closure serializer to write it.
 */
const PROVIDER =
  'exports.handler=()=>require("node:module").createRequire(process.cwd()+"/")("pulumi-lineinfile/provider").provider';

const FILE_OPTIONS: Names<FileOptions> = {
  ...{ connection: 0, become: 0, timeout: 0, path: 0, create: 0, encoding: 0 },
  ...{ onDestroy: 0, deleteUnreachable: 0, showDiff: 0, diffContext: 0 },
  ...{ validate: 0, afterWrite: 0, verifyLogin: 0, backup: 0, unsafeWrites: 0 },
  ...{ owner: 0, group: 0, mode: 0, attributes: 0, seUser: 0, seRole: 0, seType: 0, seLevel: 0 },
};
const RESULTS = ["changed", "found", "diff", "drifted", "backupFile", "hostKey", "revision"];

export interface Definition {
  type: string;
  kind: Declared["kind"];
  options: Record<string, 0>;
}

export interface FileResource extends Outputs<FileOptions> {}

/** What the five resources share. */
export abstract class FileResource extends pulumi.CustomResource {
  /** Whether the last create or update had to change the file. */
  declare readonly changed: pulumi.Output<boolean>;
  /** How many lines matched before the edit. For a block, how many blocks. */
  declare readonly found: pulumi.Output<number>;
  /** The last change as a unified diff or, after a refresh that found drift, the change that is due. Always a secret. */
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
    { type, kind, options }: Definition,
    name: string,
    args: object,
    opts: pulumi.CustomResourceOptions = {},
  ) {
    const names = Object.keys({ ...FILE_OPTIONS, ...options });
    const { order, relay } = Program.current();
    const member = order.declare(name, opts.dependsOn);
    const hints = pulumi.secret(packHints({ name, kind }, { ...args }, opts, member));

    super(
      `pulumi-nodejs:dynamic/lineinfile:${type}`,
      name,
      {
        ...Object.fromEntries(RESULTS.map((result) => [result, undefined])),
        ...prepare(args ?? {}),
        hints,
        __provider: PROVIDER,
      },
      // `hints` settles only when it is this resource's turn, which holds it back and records no dependency.
      {
        ...opts,
        // "*" would ignore the hints too.
        ignoreChanges: opts.ignoreChanges?.flatMap((path) => (path === "*" ? names : path)),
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
