import { checkEdit, KIND_NAMES, type KindName } from "../../text/edits/kinds";
import { isRecord, oneOf, type Problem, problem, problemsIf, type Rule, shape } from "../../text/options/rules";
import type { Declared } from "./hints";
import { fileRules } from "./rules";

export type Props = Readonly<Record<string, unknown>>;

/** What Pulumi sends in place of a value that an earlier step of `up` has yet to produce. */
export const UNKNOWN = "04da6b54-80e4-46f7-96ec-b56ff0331ba9";

export function isUnknown(value: unknown): boolean {
  return value === UNKNOWN;
}

/** The names of the inputs that are not fully known. */
export function unknownInputs(inputs: Props): string[] {
  return Object.keys(inputs).filter(
    (name) => name !== "declared" && JSON.stringify(inputs[name])?.includes(`"${UNKNOWN}"`),
  );
}

/** Every problem with a resource's inputs, found without touching the host. */
export function checkInputs(kind: Declared["kind"], inputs: Props): Problem[] {
  const required = problemsIf(
    [inputs.connection == null, 'connection is required: { host, user } for SSH, or "local".'],
    [inputs.path == null, "path is required."],
  );
  const problems =
    kind === "edits"
      ? shape({ ...fileRules, edits }, ["edits"])(inputs, "", isUnknown)
      : checkEdit(kind, inputs, fileRules, isUnknown);
  return [...problems, ...required];
}

const edits: Rule = (value, name) => {
  if (!isRecord(value))
    return [problem(`${name} must be an object of named edits, such as { port: { line: "Port 22" } }.`)];
  const numbers = Object.keys(value).filter((key) => /^(0|[1-9]\d*)$/.test(key));
  return [
    ...problemsIf(
      ["" in value, "An edit's name must not be empty."],
      [
        numbers.length > 0 && numbers.length < Object.keys(value).length,
        `JavaScript moves the edit named ${numbers[0]} to the front, out of order. Start its name with a letter.`,
      ],
    ),
    ...Object.entries(value).flatMap(([key, edit]) =>
      checkNamedEdit(edit).map(({ code, message }) => ({ code, message: `${name}.${key}: ${message}` })),
    ),
  ];
};

function checkNamedEdit(edit: unknown): Problem[] {
  const kind = (isRecord(edit) ? edit.kind : undefined) ?? "line";
  if (edit == null || isUnknown(edit) || isUnknown(kind)) return [];
  const rules = { kind: oneOf(...KIND_NAMES) };
  const problems = rules.kind(kind, "kind", isUnknown);
  if (problems.length > 0) return problems;
  const misplaced: Rule = (_, name) => [problem(`${name} is for the whole file. Move it up beside edits.`)];
  const fileOptions = Object.fromEntries(Object.keys(fileRules).map((name) => [name, misplaced]));
  return checkEdit(kind as KindName, edit, { ...fileOptions, ...rules }, isUnknown);
}
