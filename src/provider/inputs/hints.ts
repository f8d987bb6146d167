import { inflateRawSync } from "node:zlib";
import type { KindName } from "../../text/edits/kinds";
import type { FileOptions } from "./options";

/** What the provider keeps of a declaration, as the input `declared`. */
export interface Declared {
  name: string;
  kind: KindName | "edits";
  /** The names of an EditsInFile's edits. Pulumi does not keep the order of an object's keys. */
  order?: string[];
  /** A text input is, or once was, a secret. */
  secret?: true;
  /** The options that a transform has supplied. Pulumi would save them in clear, even if they were secrets. */
  supplied?: string[];
  /** The name that it had before an aliased rename. Its blocks' markers keep that. */
  firstName?: string;
}

export interface Target extends Pick<FileOptions, "connection" | "become" | "timeout" | "path"> {
  /** Its first resource waits for others. */
  isDependent?: boolean;
}

/** What only the program knows. It travels as the input `hints`, which `check` strips so that it never reaches state. */
export interface Hints {
  declared: Declared;
  preview: boolean;
  /** It waits for other resources, which may change the file. */
  dependent: boolean;
  /** Some resource on the same file has a secret input. */
  nearSecret: boolean;
  /** Or one whose secrecy is not known yet. */
  mayBeNearSecret?: boolean;
  /** Checksums of the edit's options as the constructor had them, before transforms and ignoreChanges. */
  sums?: Record<string, string>;
  /** The options that ignoreChanges and additionalSecretOutputs name. */
  ignored?: string[];
  secretOutputs?: string[];
  /** It has the resource option retainOnDelete, perhaps from a parent. */
  isRetained?: boolean;
  /** The id of the saved resource that has its URN. */
  savedAs?: string;
  /** How many resources had been registered when it was its turn. */
  position?: number;
  /** The folder of Pulumi.yaml. */
  root?: string;
  /** Other files of the program, to start reading now. */
  upcoming: Target[];
  /** Where the program serves the saved stack, if it could read that. */
  link?: Link;
}

/** A port on loopback, and the password for it. Each message there is one line of JSON. */
export interface Link {
  port: number;
  token: string;
  /** What the program answers with, to show that the port is still its own. */
  proof: string;
}

/** The program's first message: the outputs of the stack's saved resources. */
export interface Opening {
  proof: string;
  saved: Readonly<Record<string, unknown>>[];
}

/** Its message at its end. The provider answers when it has taken that in, and in a preview printed the deletes. */
export interface Closing {
  preview: boolean;
  /** The saved ids of the resources that it has declared, in the order of their registration. A new one has none. */
  declared: (string | null)[];
  /** The other saved resources. */
  undeclared: { id: string; urn: string }[];
}

export function hintsIn({ hints, declared }: Readonly<Record<string, unknown>>): Hints {
  // They are deflated, because the upcoming files of a fleet repeat the same private key.
  if (typeof hints === "string") return JSON.parse(inflateRawSync(Buffer.from(hints, "base64")).toString()) as Hints;
  // ignoreChanges: ["*"] has put the old inputs in place of the new ones.
  return { declared: declared as Declared, preview: false, dependent: true, nearSecret: false, upcoming: [] };
}
