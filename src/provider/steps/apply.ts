import { Patience } from "../../host/access";
import { HostError, isNoAccess } from "../../host/error";
import type { Plan, Planner, Transaction } from "../../host/files/transaction";
import type { Props } from "../inputs/check-inputs";
import { Spec } from "../inputs/spec";
import type { Application } from "../plan/application";
import { writeFor } from "../plan/view";
import { describe } from "../report/describe";
import { failureOf, wordsFor } from "../report/failure";
import { report } from "../report/report";
import { isSameFile, learnOtherWays } from "../run/identity";
import type { Opened, Run } from "../run/run";
import { idOf, randomName, save, type State } from "../state";
import { noteFirstUse } from "./first-use";

/** Options that only matter later. They can change while the host is away, which is when some of them are needed. */
const BOOKKEEPING = [
  "onDestroy",
  "deleteUnreachable",
  "showDiff",
  "diffContext",
  "timeout",
  "backup",
  "unsafeWrites",
  "validate",
  "afterWrite",
  "verifyLogin",
];

export async function create(run: Run, inputs: Props): Promise<{ id: string; outs: Props }> {
  const spec = new Spec(inputs);
  const id = randomName();
  const opened = await run
    .open(spec.access(Patience.Wait), spec.options.path, run.checked.get(spec.key)?.dependent)
    .catch((error: unknown) => {
      throw failureOf(error, spec);
    });
  await noteFirstUse(run, opened);
  await learnOtherWays(run, opened, spec.label);
  return { id, outs: await apply(run, opened, id, spec, undefined) };
}

export async function update(run: Run, id: string, saved: State, inputs: Props): Promise<{ outs: Props }> {
  const spec = new Spec(inputs);
  const differences = spec.differences(saved.spec);
  const isBookkeeping = differences.length > 0 && differences.every((name) => BOOKKEEPING.includes(name));
  let opened: Opened;
  try {
    opened = await run.open(
      spec.access(isBookkeeping ? Patience.Glance : Patience.Wait, saved.undo.machine.keys),
      spec.options.path,
    );
    if (!(await isSameFile(run, opened, saved))) {
      throw new HostError(
        "CONTENDED",
        "This has turned out to be another file or machine than before. Run up again, to replace the resource.",
      );
    }
  } catch (error) {
    if (!isBookkeeping || !isNoAccess(error)) throw failureOf(error, spec);
    run.printer.warn(spec.label, [`Only the options were saved. ${wordsFor(error)}`]);
    return { outs: save({ ...saved, spec }) };
  }
  return { outs: await apply(run, opened, id, spec, saved) };
}

function apply(run: Run, opened: Opened, id: string, spec: Spec, saved: State | undefined): Promise<Props> {
  const { file } = opened;
  file.hear(spec, run.checked.get(spec.key));
  if (saved) file.learn(saved);
  const revision = randomName();
  const subject = { id: saved ? idOf(saved) : revision, spec, isRetained: run.isRetained(spec) };

  const stateOf = (plan: Application & Plan, backupFile: string | undefined): State => ({
    spec,
    undo: plan.undo,
    results: {
      changed: plan.write !== undefined,
      found: plan.found,
      diff: describe(spec, plan, file.secrecy).full,
      drifted: false,
      backupFile: backupFile ?? saved?.results.backupFile,
      hostKey: plan.undo.machine.keys[plan.undo.machine.address],
      revision: plan.write || !saved ? revision : saved.results.revision,
    },
  });
  const planner: Planner<Application & Plan> = async (snapshot, session) => {
    const application = await file.planApplication(subject, snapshot, session);
    return { ...application, ...writeFor(application) };
  };

  const carryOut = async (transaction: Transaction<Application & Plan>) => {
    try {
      const plan = await transaction.run(run.hosts, { ...opened.access, patience: Patience.Wait }, planner);
      file.commit(plan);
      report(run.printer, spec, plan, file.secrecy);
      return save(stateOf(plan, transaction.backupFile));
    } catch (error) {
      const { unconfirmed } = transaction;
      const wayOut =
        unconfirmed &&
        "The write may have gone through. Its undo record is saved, and the next up or destroy will find out.";
      const failure = failureOf(error, spec, { nearSecret: file.secrecy.isSecret, wayOut });
      if (!unconfirmed) throw failure;
      // An error with an id makes Pulumi save the resource, and update it next time.
      const state = stateOf(unconfirmed.plan, transaction.backupFile);
      const unless = { sum: unconfirmed.before.file?.sum ?? null, outputs: saved ? save(saved) : null };
      const properties = save({ ...state, undo: { ...state.undo, unless } });
      throw Object.assign(failure, { id, properties, reasons: [failure.message] });
    }
  };
  const terms = { ...spec.options, warn: (message: string) => run.printer.warn(spec.label, [message]) };
  return file.turn(() => file.write(opened.isFresh, terms, carryOut));
}
