import { isRefusal, wordsFor } from "../provider/report/failure";
import { Printer } from "../provider/report/printer";
import { Run } from "../provider/run/run";
import { exportedResources, isOurs } from "../provider/run/stack-export";
import { idOf, load } from "../provider/state";
import { previewRemovals } from "../provider/steps/preview-removal";

const ANSI: Readonly<Record<string, string>> = {
  "fg 1": "31",
  "fg 2": "32",
  "fg 3": "33",
  "fg 6": "36",
  bold: "1",
  reset: "0",
};

/** Prints what destroy would do to each file. Gives whether all of it could be told. */
export async function previewDestroy(stack: string | undefined): Promise<boolean> {
  const resources = (await exportedResources({ stack }, "inherit")).filter(isOurs);
  const isColoured = process.stdout.isTTY && !process.env.NO_COLOR;
  let isSilent = true;
  const run = new Run(
    new Printer((text) => {
      isSilent = false;
      process.stdout.write(
        text.replace(/<\{%([^%]*)%\}>/g, (_, mark: string) => (isColoured ? `\x1b[${ANSI[mark]}m` : "")),
      );
    }),
  );
  try {
    const states = resources.map(({ outputs, retainOnDelete, protect }) => {
      const state = load(outputs);
      if (protect) run.printer.warn(state.spec.label, ["It is protected, so destroy will refuse to start."]);
      if (retainOnDelete) run.ignored.add(idOf(state));
      return retainOnDelete ? [] : [state];
    });
    run.stack.load(resources.map(({ outputs }) => outputs));
    const isComplete = await previewRemovals(run, states.flat());
    if (isSilent) console.log("Destroy would change no file.");
    return isComplete;
  } catch (error) {
    throw isRefusal(error) ? new Error(wordsFor(error)) : error;
  } finally {
    await run.hosts.close();
  }
}
