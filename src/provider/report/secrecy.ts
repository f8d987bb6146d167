import type { Spec } from "../inputs/spec";
import type { Knowledge } from "../plan/knowledge";
import type { Planned } from "../plan/planned";

/** What a run knows of the secrets in one file. */
export interface Secrecy {
  /** A resource on it, declared or saved, has or had a secret input, or one whose secrecy is not known yet. */
  isSecret: boolean;
  /** All its resources are known. In a refresh or a destroy they arrive one by one, and the next may have a secret. */
  isComplete: boolean;
}

/** What may be printed of a change. */
export interface Disclosure {
  /** Set if its lines may only be counted. */
  reason?: string;
  context: number;
  mayShow: (line: string) => boolean;
}

/** What of a plan decides that. It holds no text of the file, so it can be kept. */
export interface Exposure {
  isPublic: boolean;
  basis: Pick<Knowledge, "residents" | "gone">;
}

export function exposureOf({ before, after, umask, basis: { residents, gone } }: Planned): Exposure {
  const isPublic = [before, after].every(
    ({ document, attributes }) => !document.exists || (attributes.mode ?? 0o666 & ~umask) & 0o004,
  );
  return { isPublic, basis: { residents, gone } };
}

/** The one place that decides what text of a file is printed. */
export function disclosureFor(
  spec: Spec,
  { isPublic, basis }: Exposure,
  { isSecret, isComplete }: Secrecy,
): Disclosure {
  const { showDiff, diffContext = 0 } = spec.options;
  const context = isSecret || !isComplete ? 0 : diffContext;
  const counted = (reason: string) => ({ reason, context, mayShow: () => false });
  // These edits repeat text from the lines that they find.
  const repeats = [...spec.edits.values()].some((edit) => edit.rewrites || edit.list);

  if (spec.declared.secret) return counted("an input is or was a secret");
  if (isSecret && repeats) return counted("another resource keeps a secret in this file");
  if (showDiff === false) return counted("showDiff is false");
  if (!showDiff && !isPublic) return counted("the file is not readable by everyone; showDiff: true shows them");
  if (isSecret) {
    const own = new Set([...spec.edits.values()].flatMap((edit) => edit.literal ?? []));
    return { context, mayShow: (line) => line === "" || own.has(line) };
  }
  if (isComplete || !repeats) return { context, mayShow: () => true };
  const known = knownWords(basis);
  return { context, mayShow: (line) => wordsIn(line).every((word) => known.has(word)) };
}

/** The words in the records that have arrived, none of which has a secret. */
function knownWords({ residents, gone }: Exposure["basis"]): Set<string> {
  const marks = [...residents.values(), ...gone].flatMap(({ undo }) =>
    undo.record.entries.flatMap((entry) => entry.marks),
  );
  return new Set(marks.flatMap(({ old, alone = [], seen = [] }) => [...old, ...alone, ...seen].flatMap(wordsIn)));
}

function wordsIn(line: string): string[] {
  return line.match(/[\p{L}\p{N}]+/gu) ?? [];
}
