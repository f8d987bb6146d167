import type { Props } from "./inputs/check-inputs";
import type { Declared } from "./inputs/hints";
import { Failure, isRefusal, wordsFor } from "./report/failure";
import type { Run } from "./run/run";
import { load, type State } from "./state";
import { create, update } from "./steps/apply";
import { check } from "./steps/check";
import { diff } from "./steps/diff";
import { refresh } from "./steps/refresh";
import { remove } from "./steps/remove";

/** Pulumi's dynamic provider interface, for every resource class. */
export function lifecycle(run: Run) {
  return {
    check: async (olds: Props, news: Props) => check(run, olds, news),
    diff: async (_id: string, olds: Props, news: Props) => diff(run, stateOf(olds), news),
    create: async (inputs: Props) => {
      try {
        return await create(run, inputs);
      } catch (error) {
        throw withProvider(error, inputs);
      }
    },
    update: async (id: string, olds: Props, news: Props) => {
      try {
        return await update(run, id, stateOf(olds), news);
      } catch (error) {
        throw withProvider(error, news);
      }
    },
    read: async (id: string, props: Props) => refresh(run, id, stateOf(props)),
    delete: async (_id: string, props: Props) => remove(run, stateOf(props)),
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
    throw isRefusal(error) ? new Failure(name, wordsFor(error, false)) : error;
  }
}

/** Pulumi adds the provider to the outputs of a success, but not to those of a partial one, which could then not be deleted. */
function withProvider(error: unknown, { __provider }: Props): unknown {
  const { properties } = error as { properties?: object };
  if (properties) Object.assign(properties, { __provider });
  return error;
}
