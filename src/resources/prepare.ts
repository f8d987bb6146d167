import * as pulumi from "@pulumi/pulumi";
import { CREDENTIALS } from "../names";

export type Props = Record<string, unknown>;

/** Makes arguments fit to send: credentials become secrets, and a `RegExp`, which Pulumi would empty, its parts. */
export function prepare(args: object): Props {
  return mapValues(args, (value, name) => convert(value, name === "connection" || name === "become"));
}

/** It keeps the shape, where `pulumi.output` would spread one secret or unknown value over the whole object. */
function convert(value: unknown, isLogin: boolean): unknown {
  if (value instanceof RegExp) return { source: value.source, flags: value.flags };
  if (value instanceof Promise) return value.then((inner) => convert(inner, isLogin));
  if (pulumi.Output.isInstance<unknown>(value)) return value.apply((inner) => convert(inner, isLogin));
  if (Array.isArray(value)) return value.map((item) => convert(item, isLogin));
  if (!isPlain(value)) return value;
  return mapValues(value, (member, name) =>
    isLogin && CREDENTIALS.includes(name) && member != null ? pulumi.secret(member) : convert(member, isLogin),
  );
}

export function isPlain(value: unknown): value is Props {
  if (typeof value !== "object" || value === null || value instanceof Promise) return false;
  return !pulumi.Output.isInstance(value) && !pulumi.Resource.isInstance(value);
}

/** Whether any part of an input is an `Output` or a promise. The others need none of Pulumi's costly machinery. */
export function isPending(input: unknown): boolean {
  if (input instanceof Promise || pulumi.Output.isInstance(input)) return true;
  return isPlain(input) && Object.values(input).some(isPending);
}

/** The value of an input: undefined if any part of it is unknown, or has failed. */
export function resolved<T>(input: unknown): Promise<T | undefined> {
  return promiseOf<T>(input).catch(() => undefined);
}

export function promiseOf<T>(input: unknown): Promise<T | undefined> {
  if (!isPending(input)) return Promise.resolve(input as T);
  // `apply` is the public way, but it never calls back for an unknown value.
  return (pulumi.output(input) as unknown as { promise(): Promise<T> }).promise();
}

function mapValues(object: object, map: (value: unknown, name: string) => unknown): Props {
  return Object.fromEntries(Object.entries(object).map(([name, value]) => [name, map(value, name)]));
}
