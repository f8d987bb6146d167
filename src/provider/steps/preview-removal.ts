import { Patience } from "../../host/access";
import { forecast } from "../../host/files/interruption";
import { isRefusal, wordsFor } from "../report/failure";
import { beforeReplacement, besideDeletes, report } from "../report/report";
import { sparedTest } from "../run/doomed";
import { reachSaved } from "../run/identity";
import type { Opened, Run } from "../run/run";
import { idOf, type State } from "../state";

/** Prints what deleting some resources would do, and writes nothing. Gives whether all of it could be told. */
export async function previewRemovals(run: Run, states: readonly State[]): Promise<boolean> {
  const acting = states
    .filter(({ spec }) => spec.options.onDestroy !== "keep")
    .sort((a, b) => b.undo.record.time - a.undo.record.time);
  // Hosts are read side by side, and every file knows all its leavers before the first is planned.
  const opened = await Promise.all(acting.map((state) => explaining(run, state, () => open(run, state))));
  const ids = new Set(acting.map(idOf));
  let isComplete = true;
  for (const [index, state] of acting.entries()) {
    const one = opened[index];
    if (!one || !(await explaining(run, state, () => previewRemoval(run, one, state, ids)))) isComplete = false;
  }
  return isComplete;
}

async function open(run: Run, state: State): Promise<Opened | undefined> {
  const { spec, undo } = state;
  const opened = await run.open(await reachSaved(run, state, Patience.Glance), undo.path);
  if (opened.file.path === undo.path) {
    opened.file.learn(state);
    return opened;
  }
  run.printer.warn(spec.label, [
    `Nothing will be taken back. ${undo.path} now leads to another file, ${opened.file.path}.`,
  ]);
  return undefined;
}

function previewRemoval(run: Run, { file, access }: Opened, state: State, all: ReadonlySet<string>): Promise<boolean> {
  const { spec } = state;
  return file.turn(() =>
    run.hosts.use(access, async (session) => {
      const mayStay = await sparedTest(run);
      const { snapshot, interruption } = await file.look(session);
      if (interruption) run.printer.warn(spec.label, [forecast(interruption)]);
      const removal = file.planRemoval(state, snapshot, session, mayStay);
      file.pretend(removal);
      const losses = beforeReplacement(removal.losses.get(idOf(state)) ?? [], run.replaced.has(idOf(state)));
      const warnings = [...removal.warnings, ...losses];
      report(
        run.printer,
        spec,
        besideDeletes({ ...removal, warnings }, (id) => all.has(id)),
        file.secrecy,
      );
      return true;
    }),
  );
}

async function explaining<T>(run: Run, { spec }: State, work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!isRefusal(error)) throw error;
    run.printer.warn(spec.label, [`Its delete cannot be shown, and may fail: ${wordsFor(error, spec)}`]);
    return undefined;
  }
}
