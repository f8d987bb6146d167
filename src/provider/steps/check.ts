import { Patience } from "../../host/access";
import { isNoAccess } from "../../host/error";
import { checkInputs, type Props, UNKNOWN, unknownInputs } from "../inputs/check-inputs";
import { declarationOf } from "../inputs/declaration";
import { type Hints, hintsIn } from "../inputs/hints";
import { Spec } from "../inputs/spec";
import { Failure, failureOf, mayBeProvided, wordsFor } from "../report/failure";
import { report } from "../report/report";
import { learnOtherWays } from "../run/identity";
import type { Run } from "../run/run";
import { idOf, randomName } from "../state";
import { assess, notePending, noteUnknown } from "./assess";
import { noteFirstUse } from "./first-use";
import { listen } from "./listen";
import { previewRemovals } from "./preview-removal";

export interface CheckResult {
  inputs: Props;
  failures: { property: string; reason: string }[];
}

/** Validates the inputs. It also previews a new resource, because Pulumi makes no other call for one in a preview. */
export async function check(run: Run, olds: Props, news: Props): Promise<CheckResult> {
  const hints = hintsIn(news);
  const declared = declarationOf(hints, olds, news);
  const spec = new Spec({ ...news, hints: undefined, declared });
  // An update plan compares these inputs with those of the update, when unknown text may turn out to be a secret.
  const isOpen =
    hints.preview &&
    unknownInputs({ ...spec.inputs, connection: undefined, become: undefined, path: undefined }).length > 0;
  const inputs = isOpen ? { ...spec.inputs, declared: UNKNOWN } : spec.inputs;
  // With a property's name, Pulumi would print its value.
  const failed = (errors: Error[]) => ({
    inputs,
    failures: errors.map(({ message }) => ({ property: "", reason: message })),
  });

  const problems = checkInputs(declared.kind, { ...spec.inputs, declared: undefined });
  if (problems.length > 0)
    return failed(problems.map((problem) => new Failure(declared.name, wordsFor(problem, spec))));
  if (hints.link) await listen(run, hints.link);
  run.noteCheck(new Spec(inputs), hints, olds.declared === undefined);
  if (olds.declared) return failed([]);

  run.prefetch(hints.upcoming);
  try {
    await noteReplaced(run, hints);
    if (hints.preview) await previewCreate(run, spec, hints);
    return failed([]);
  } catch (error) {
    const failure = failureOf(error, spec);
    if (failure instanceof Failure) return failed([failure]);
    throw failure;
  }
}

/** With --replace, Pulumi shows the provider only the new resource. */
async function noteReplaced(run: Run, { savedAs, isRetained, preview }: Hints): Promise<void> {
  const [saved] = run.stack.unmet(savedAs ? [savedAs] : []);
  if (!saved || isRetained) return;
  run.stack.meet(saved);
  run.replaced.add(idOf(saved));
  if (preview) await previewRemovals(run, [saved]);
}

async function previewCreate(run: Run, spec: Spec, hints: Hints): Promise<void> {
  const unknown = unknownInputs(spec.inputs);
  if (unknown.length > 0) return noteUnknown(run, spec.declared.name, unknown);
  try {
    const opened = await run.open(spec.access(Patience.Glance), spec.options.path);
    const { file } = opened;
    await noteFirstUse(run, opened);
    await learnOtherWays(run, opened, spec.label);
    file.hear(spec, hints);
    await assess(run, opened, { id: randomName(), spec, isPreview: true }, (application) => {
      file.pretend(application);
      report(run.printer, spec, application, file.secrecy);
    });
  } catch (error) {
    if (!isNoAccess(error) && !mayBeProvided(error)) throw error;
    notePending(run, spec, error);
  }
}
