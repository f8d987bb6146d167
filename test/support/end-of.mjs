import { PureStack } from "./pure-stack.mjs";

/** Gives the file and the warnings after destroy. A step is a program, or someone's change. */
export function endOf(file, ...steps) {
  const [stack, warnings] = [new PureStack(file), []];
  for (const step of steps) {
    if (typeof step === "function") stack.content = step(stack.content);
    else warnings.push(...(stack.up(step), stack.warnings));
  }
  return [stack.destroy(), [...warnings, ...stack.warnings].map(({ message }) => message)];
}
