import type { Props } from "./inputs/check-inputs";
import { sealed } from "./inputs/envelope";
import type { Declared } from "./inputs/hints";
import { Failure, isRefusal, wordsFor } from "./report/failure";
import type { Run } from "./run/run";
import { load, type State } from "./state";
import { create, update } from "./steps/apply";
import { check } from "./steps/check";
import { diff } from "./steps/diff";
import { listenFor } from "./steps/listen";
import { refresh } from "./steps/refresh";
import { remove } from "./steps/remove";

/** Pulumi's dynamic provider interface, for every resource class. */
export function lifecycle(run: Run) {
  return {
    check: async (olds: Props, news: Props) => {
      const { inputs, failures } = await check(run, olds, news);
      return { inputs: sealed(inputs), failures };
    },
    diff: async (_id: string, olds: Props, news: Props) => diff(run, stateOf(olds), news),
    create: (inputs: Props) => saving(inputs, () => create(run, inputs)),
    update: (id: string, olds: Props, news: Props) => saving(news, () => update(run, id, stateOf(olds), news)),
    read: async (id: string, olds: Props) => {
      const { props, ...rest } = await refresh(run, id, stateOf(olds));
      return { ...rest, props: props && sealed(props) };
    },
    delete: async (_id: string, props: Props) => {
      const saved = stateOf(props);
      await listenFor(run, props.undo);
      await remove(run, saved);
    },
  };
}

function stateOf(outputs: Props): State {
  const name = (outputs.declared as Declared | undefined)?.name;
  if (name === undefined) {
    throw new Failure(
      "pulumi-lineinfile",
      "A resource cannot be imported. Just declare it: a line that is already there is adopted.",
    );
  }
  try {
    return load(outputs);
  } catch (error) {
    throw isRefusal(error) ? new Failure(name, wordsFor(error)) : error;
  }
}

/** Pulumi adds the provider to the outputs of a success, but not to those of a partial one, which could then not be deleted. */
async function saving<T extends { outs: Props }>({ __provider }: Props, step: () => Promise<T>): Promise<T> {
  try {
    const result = await step();
    return { ...result, outs: sealed(result.outs) };
  } catch (error) {
    const partial = error as { properties?: Props };
    partial.properties &&= { ...sealed(partial.properties), __provider };
    throw error;
  }
}
