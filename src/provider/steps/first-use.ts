import { addressOf, isBuiltIn, type SshConnection, trustsFirstUse } from "../../host/connection";
import { fingerprint, typeOf } from "../../host/ssh/host-key";
import { knownHost } from "../../host/ssh/known-hosts";
import type { Opened, Run } from "../run/run";

/** Shows each host key that the stack is about to trust for the first time, bastions' too. */
export async function noteFirstUse(run: Run, { access, machine }: Opened): Promise<void> {
  for (
    let hop: SshConnection | undefined = isBuiltIn(access.connection) ? access.connection : undefined;
    hop;
    hop = hop.proxy
  ) {
    const address = addressOf(hop);
    const key = machine.keys[address];
    if (!key || !trustsFirstUse(hop) || run.stack.keyOf(address) || !run.printer.isNew(`key of ${address}`)) continue;
    run.printer.note(address, `trusting its ${typeOf(key)} host key on first use: ${fingerprint(key)}`);
    const { keys, isExact } = await knownHost(hop.host, hop.port ?? 22);
    if (!isExact || keys.length === 0 || keys.includes(key)) continue;
    run.printer.warn(address, [
      `known_hosts has ${keys.map(fingerprint).join(" or ")} for it. It was rebuilt, or someone is intercepting the connection. ` +
        'To refuse such a key, set hostKeyCheck: "known-hosts".',
    ]);
  }
}
