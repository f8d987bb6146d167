import { closest, distance } from "fastest-levenshtein";
import { type ErrorCode, LineInFileError, quote } from "../error";
import { Pattern, type PatternSource } from "../patterns/pattern";

export interface Problem {
  code: ErrorCode;
  message: string;
}

/** Checks the value of the option called `name`. It is not called for a value that is missing or not yet known. */
export type Rule = (value: unknown, name: string, isUnknown: IsUnknown) => Problem[];
export type Rules<T> = { readonly [K in keyof T]-?: Rule };
export type IsUnknown = (value: unknown) => boolean;

/** Ansible's names for options that are not just ours in another case. */
const ALIASES = new Map(
  Object.entries({
    dest: "path",
    destfile: "path",
    name: "path",
    value: "line",
    content: "block",
    username: "user",
    sudo: "become",
  }),
);

export function problem(message: string): Problem {
  return { code: "INVALID_OPTIONS", message };
}

/** The problems whose conditions hold. */
export function problemsIf(...checks: [condition: unknown, message: string][]): Problem[] {
  return checks.filter(([condition]) => condition).map(([, message]) => problem(message));
}

/** The refusal that `work` throws, if any. */
export function problemsOf(work: () => unknown): Problem[] {
  try {
    work();
    return [];
  } catch (error) {
    if (error instanceof LineInFileError) return [{ code: error.code, message: error.message }];
    throw error;
  }
}

export function must(expected: string, test: (value: unknown) => boolean): Rule {
  return (value, name) => problemsIf([!test(value), `${name} must be ${expected}.`]);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export const flag = must("true or false", (value) => typeof value === "boolean");

export const text: Rule = (value, name) =>
  typeof value === "string"
    ? problemsIf([/[\0\p{Surrogate}]/u.test(value), `${name} holds a NUL or half of a surrogate pair. Take it out.`])
    : [problem(`${name} must be a string.`)];

/** Text that passes a further test. */
export function textThat(expected: string, test: (value: string) => boolean): Rule {
  return (value, name, isUnknown) => {
    const problems = text(value, name, isUnknown);
    return problems.length > 0 ? problems : problemsIf([!test(value as string), `${name} must be ${expected}.`]);
  };
}

export const oneLine = textThat("one line of text, not empty", (value) => /^[^\r\n]+$/.test(value));

export function oneOf(...values: string[]): Rule {
  const list = values.map((value) => `"${value}"`).join(" or ");
  return must(list, (value) => values.includes(value as string));
}

export const pattern: Rule = (value, name) => {
  const isRegExp = isRecord(value) && typeof value.source === "string" && typeof value.flags === "string";
  if (typeof value === "string" || isRegExp) return problemsOf(() => new Pattern(value as PatternSource, name));
  return [problem(`${name} must be a string or a RegExp. Pass a RegExp as it is: pulumi.output() empties it.`)];
};

/** An object of options, of which those in `required` must be given. */
export function shape(rules: Readonly<Record<string, Rule>>, required: readonly string[] = []): Rule {
  return (value, name, isUnknown) => {
    if (!isRecord(value)) return [problem(`${name || "The options"} must be an object.`)];
    const prefix = name && `${name}.`;
    const missing = required.filter((key) => value[key] == null).map((key) => problem(`${prefix}${key} is required.`));
    const wrong = Object.entries(value).flatMap(([key, member]) => {
      if (member == null) return [];
      const rule = Object.hasOwn(rules, key) ? rules[key] : undefined;
      if (!rule) return [unknownOption(key, prefix, Object.keys(rules))];
      return isUnknown(member) ? [] : rule(member, prefix + key, isUnknown);
    });
    return [...wrong, ...missing];
  };
}

export const whole = (least: number, most = Infinity) =>
  must(
    `a whole number, ${most === Infinity ? `${least} or more` : `from ${least} to ${most}`}`,
    (value) => Number.isInteger(value) && (value as number) >= least && (value as number) <= most,
  );

export function flagOr(rules: Readonly<Record<string, Rule>>): Rule {
  return (value, name, isUnknown) =>
    isRecord(value)
      ? shape(rules)(value, name, isUnknown)
      : must("true, false or an object", (given) => typeof given === "boolean")(value, name, isUnknown);
}

function unknownOption(key: string, prefix: string, known: string[]): Problem {
  const alias = ALIASES.get(key) ?? key;
  const plain = (known.includes(alias) ? alias : key).toLowerCase().replace(/[-_]/g, "");
  const lowerCase = known.map((name) => name.toLowerCase());
  const nearest = closest(plain, lowerCase);
  const hint =
    distance(plain, nearest) <= Math.max(2, plain.length / 3)
      ? `Did you mean ${prefix}${known[lowerCase.indexOf(nearest)]}?`
      : `${alias === key ? "" : `It is called ${alias} where it applies. `}The options here are ${known.join(", ")}.`;
  return problem(`Unknown option ${/^[\w-]+$/.test(key) ? prefix + key : quote(prefix + key)}. ${hint}`);
}
