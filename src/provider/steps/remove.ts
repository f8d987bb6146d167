import { hasCode } from "../../host/error";
import type { Plan, Transaction } from "../../host/files/transaction";
import type { Removal } from "../plan/removal";
import { writeFor } from "../plan/view";
import { failureOf, isRefusal, wordsFor } from "../report/failure";
import { beforeReplacement, besideDeletes, report, warn } from "../report/report";
import { disclosureFor, exposureOf } from "../report/secrecy";
import { doomedBeside, sparedTest } from "../run/doomed";
import { isBeyondReach, isSwitchedOn, mayForget, reachSaved } from "../run/identity";
import type { Opened, Run } from "../run/run";
import { idOf, type State } from "../state";
import { FORGET } from "./refresh";

const SKIP_HOOKS =
  "To delete without the saved validate, afterWrite and verifyLogin, run again with LINEINFILE_SKIP_HOOKS=true.";
const LEAVE = "To forget the resource and leave the file as it is, use `pulumi state delete`.";
const HOOK_CODES = ["VALIDATE_FAILED", "AFTER_WRITE_FAILED", "LOCKED_OUT"] as const;

/** Takes a resource's edits back out of its file, unless another delete has had that done. */
export async function remove(run: Run, saved: State): Promise<void> {
  const early = run.removals.get(idOf(saved));
  await (early ? early.catch(() => begin(run, saved, true)) : begin(run, saved, true));
}

function begin(run: Run, saved: State, isItsTurn: boolean): Promise<void> {
  const removal = takeBack(run, saved, isItsTurn).then(() => run.stack.drop(saved));
  run.removals.set(idOf(saved), removal);
  return removal;
}

async function takeBack(run: Run, saved: State, isItsTurn: boolean): Promise<void> {
  const { spec, undo } = saved;
  // A write in doubt may have left the file torn.
  const onlyKeeps = spec.options.onDestroy === "keep" && !undo.unless;
  if (onlyKeeps && (run.stack.isKnown || !run.keepers.arrive(saved))) return;
  const leaveAlone = (reason: string) => run.printer.warn(spec.label, [`Nothing was taken back. ${reason}`]);
  let nearSecret = undo.nearSecret ?? false;
  try {
    const opened = await run.open(await reachSaved(run, saved), undo.path);
    if (opened.file.path !== undo.path)
      return leaveAlone(`${undo.path} now leads to another file, ${opened.file.path}.`);
    const { file } = opened;
    for (const state of [saved, ...run.keepers.begin(saved)]) file.learn(state);
    nearSecret = file.secrecy.isSecret;
    const attempt = () => file.turn(() => takeOut(run, opened, saved));
    await file.deletes.during(run.stack.isKnown, () =>
      isItsTurn ? inAnyOrder(run, opened, saved, attempt) : attempt(),
    );
    await pruneFolders(run, opened, saved);
  } catch (error) {
    const isNoLongerText = isRefusal(error) && ["NOT_A_FILE", "BINARY_FILE"].includes(error.code);
    if (isNoLongerText || (isBeyondReach(error) && (onlyKeeps || mayForget(saved))))
      return leaveAlone(wordsFor(error, spec));
    const wayOut = isBeyondReach(error) ? FORGET : hasCode(error, ...HOOK_CODES) ? SKIP_HOOKS : LEAVE;
    throw failureOf(error, spec, { nearSecret, wayOut });
  }
}

/** A delete may be refused only because a later edit, which builds on this one, has yet to go. Then it goes after. */
async function inAnyOrder(run: Run, { file }: Opened, saved: State, attempt: () => Promise<void>): Promise<void> {
  for (;;) {
    const done = file.deletes.done;
    try {
      return await attempt();
    } catch (error) {
      if (!hasCode(error, ...HOOK_CODES, "IMMUTABLE")) throw error;
      if (!(await file.deletes.another(done)) && !(await bringForward(run, saved))) throw error;
    }
  }
}

/** With too few steps side by side, Pulumi starts no other delete until this one has ended. So one is done out of turn. */
async function bringForward(run: Run, saved: State): Promise<boolean> {
  for (const other of await doomedBeside(run, saved)) {
    if (run.removals.has(idOf(other))) continue;
    try {
      await begin(run, other, false);
      return true;
    } catch {
      // It is tried again in its own turn, which reports it.
      run.removals.delete(idOf(other));
    }
  }
  return false;
}

async function takeOut(run: Run, opened: Opened, saved: State): Promise<void> {
  const { file, access, isFresh } = opened;
  const { spec } = saved;
  const { backup, unsafeWrites } = spec.options;
  const options = isSwitchedOn("LINEINFILE_SKIP_HOOKS") ? { backup, unsafeWrites, skipHooks: true } : spec.options;
  const terms = { ...options, warn: (message: string) => run.printer.warn(spec.label, [message]) };
  const mayStay = await sparedTest(run);
  const plan = await file.write(isFresh, terms, (transaction: Transaction<Removal & Plan>) =>
    transaction.run(run.hosts, access, async (snapshot, session) => {
      const first = file.planRemoval(saved, snapshot, session, mayStay);
      const isWiser = first.losses.get(idOf(saved))?.length && (await learnNeighbours(run, opened, saved));
      const removal = isWiser ? file.planRemoval(saved, snapshot, session, mayStay) : first;
      return { ...removal, ...writeFor(removal) };
    }),
  );
  file.commit(plan);
  const isDeleted = (id: string) => run.leaving.has(id) || run.removals.has(id);
  report(run.printer, spec, besideDeletes(plan, isDeleted), file.secrecy);
  const exposure = exposureOf(plan);
  file.deletes.succeeded(idOf(saved), plan.losses, (warnings) =>
    warn(
      run.printer,
      spec,
      beforeReplacement(warnings, run.replaced.has(idOf(saved))),
      disclosureFor(spec, exposure, file.secrecy),
    ),
  );
}

/** Text that seems lost may only be covered by a resource whose delete cannot begin before this one has ended. */
async function learnNeighbours(run: Run, { file, machine }: Opened, saved: State): Promise<boolean> {
  // After other steps, an export would hold some resources under new ids.
  const beside = run.stack.isKnown || run.checks > 0 ? undefined : await run.neighbours.of(saved, machine);
  for (const state of beside?.states ?? []) {
    file.learn(state);
    if (beside?.areDoomed) run.leaving.add(idOf(state));
  }
  return beside !== undefined;
}

/** Several files can share folders that only one of their resources made, so whichever goes last removes them. */
async function pruneFolders(run: Run, { file, access, machine }: Opened, { undo }: State): Promise<void> {
  if (undo.base !== undefined) run.madeFolders.push({ view: machine.view, base: undo.base, path: undo.path });
  if (!file.isMissing) return;
  const holdsFile = ({ view, base, path }: Run["madeFolders"][number]) =>
    view === machine.view && file.path.startsWith(path.slice(0, path.indexOf("/", base.length + 1) + 1));
  const [base] = run.madeFolders
    .filter(holdsFile)
    .map((made) => made.base)
    .sort((a, b) => a.length - b.length);
  if (base !== undefined) await run.hosts.use(access, (session) => session.prune(file.path, base));
}
