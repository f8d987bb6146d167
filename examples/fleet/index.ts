// Tells every machine of a cluster about the others. One resource a file is the fast form.
//
//   pulumi config set nodes '{"n1": {"host": "192.0.2.1"}, "n2": {"host": "192.0.2.2"}}'
//   pulumi config set --secret privateKey < ~/.ssh/id_ed25519
import * as pulumi from "@pulumi/pulumi";
import { EditsInFile } from "pulumi-lineinfile";

const config = new pulumi.Config();
const nodes = Object.entries(config.requireObject<Record<string, { host: string; port?: number }>>("nodes"));
const login = { user: config.get("user"), privateKey: config.getSecret("privateKey") };

for (const [name, address] of nodes) {
  const peers = nodes.filter(([peer]) => peer !== name);
  new EditsInFile(`${name}-hosts`, {
    connection: { ...address, ...login },
    become: config.getBoolean("become"),
    path: config.get("hostsFile") ?? "/etc/hosts",
    edits: Object.fromEntries(
      peers.map(([peer, { host }]) => [peer, { regexp: `\\s${peer}$`, line: `${host} ${peer}` }]),
    ),
    // Machines of a fleet come and go. One that has gone must not block the stack.
    deleteUnreachable: true,
  });
}
