import type * as pulumi from "@pulumi/pulumi";
import type { FileOptions } from "../provider/inputs/options";

type Nested<T> = T extends string | number | boolean | RegExp | undefined
  ? T
  : T extends readonly (infer Item)[]
    ? readonly pulumi.Input<Item>[]
    : Inputs<T>;

/** Options in which any value, at any depth, may be an `Output` or a promise. */
export type Inputs<T> = { [K in keyof T]: pulumi.Input<Nested<T[K]>> };

/** A `RegExp` comes back as its source and flags. */
type Plain<T> = T extends RegExp
  ? { source: string; flags: string }
  : T extends object
    ? { [K in keyof T]: Plain<T[K]> }
    : T;

/** Options as a resource gives them back. */
export type Outputs<T> = { readonly [K in keyof T]-?: pulumi.Output<Plain<T[K]>> };

/** What every resource takes beside its edits. */
export type FileArgs = Inputs<FileOptions>;
