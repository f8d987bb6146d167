import { differing } from "../../host/files/attributes";
import type { Attributes, Snapshot } from "../../host/files/snapshot";
import type { Plan } from "../../host/files/transaction";
import type { Write } from "../../host/files/write";
import { Document } from "../../text/content/document";
import { retract } from "../../text/history/retract";

/** A file's text and attributes, real or planned. A planned new file has only the attributes that were asked for. */
export interface View {
  document: Document;
  attributes: Partial<Attributes>;
}

export interface Transition {
  before: View;
  after: View;
}

export const ATTRIBUTE_NAMES = {
  uid: "owner",
  gid: "group",
  mode: "mode",
  flags: "attributes",
  label: "SELinux label",
};

export function namesIn(attributes: Partial<Attributes>): (keyof Attributes)[] {
  return Object.keys(attributes) as (keyof Attributes)[];
}

/** Saves decoding the same bytes for each resource on a file. */
const documents = new WeakMap<Buffer, Document>();

export function viewOf({ file }: Snapshot, encoding: string | undefined): View {
  if (!file) return { document: Document.read(null, encoding), attributes: {} };
  const known = documents.get(file.content);
  const document = known && known.encoding === encoding ? known : Document.read(file.content, encoding);
  documents.set(file.content, document);
  return { document, attributes: file.attributes };
}

/** The attributes that a transition changes. */
export function attributeChanges({ before, after }: Transition): Partial<Attributes> {
  return after.document.exists ? differing(after.attributes, { flags: "", ...before.attributes }) : {};
}

export function changesFile(transition: Transition): boolean {
  return (
    !transition.after.document.equals(transition.before.document) ||
    Object.keys(attributeChanges(transition)).length > 0
  );
}

/** The write that makes a transition, and the way back from it. */
export function writeFor(transition: Transition): Plan {
  const { before, after } = transition;
  if (!changesFile(transition)) return {};
  return {
    write: writeOf(transition),
    retract(snapshot) {
      const current = viewOf(snapshot, after.document.encoding);
      const document = retract(before.document, after.document, current.document);
      return writeOf({ before: current, after: { document, attributes: before.attributes } });
    },
  };
}

function writeOf(transition: Transition): Write {
  const { document } = transition.after;
  const content = document.equals(transition.before.document) ? undefined : document.toBytes();
  if (content) documents.set(content, document);
  return { content, attributes: attributeChanges(transition) };
}
