import { CREDENTIALS, SIGNATURE } from "../../names";
import { isRecord } from "../../text/options/rules";
import type { Props } from "./check-inputs";
import type { Declared } from "./hints";

/** What marks a value as a secret for the engine. */
const SECRET = { [SIGNATURE]: "1b47061264138c4ac30d75fd1eb44270" };

/** Has Pulumi encrypt what the constructor could not mark: what a transform has supplied, and the names of secret edits. */
export function sealed(props: Props): Props {
  const { connection, become } = props;
  const declared = props.declared as Declared | undefined;
  return {
    ...props,
    ...Object.fromEntries((declared?.supplied ?? []).map((name) => [name, { ...SECRET, value: props[name] }])),
    ...(isRecord(connection) && { connection: sealedLogin(connection) }),
    ...(isRecord(become) && { become: sealedLogin(become) }),
    ...(declared?.secret &&
      declared.order && { declared: { ...declared, order: { ...SECRET, value: declared.order } } }),
  };
}

function sealedLogin(login: Props): Props {
  const seal = (name: string, value: unknown) =>
    CREDENTIALS.includes(name) ? { ...SECRET, value } : isRecord(value) ? sealedLogin(value) : value;
  return Object.fromEntries(Object.entries(login).map(([name, value]) => [name, seal(name, value)]));
}
