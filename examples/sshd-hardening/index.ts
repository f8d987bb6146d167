// Hardens sshd, and lets a group reload it, with every guard against locking yourself out.
//
//   pulumi config set --secret connection '{"host": "192.0.2.10", "user": "admin", "privateKeyPath": "~/.ssh/id_ed25519"}'
import * as pulumi from "@pulumi/pulumi";
import { EditsInFile, LineInFile, type SshConnection } from "pulumi-lineinfile";

const config = new pulumi.Config();
const machine = {
  connection: config.requireSecretObject<SshConnection>("connection"),
  become: true,
  verifyLogin: true,
};

const setting = (key: string, value: string) => ({ kind: "setting", syntax: "sshd", key, value }) as const;

const sshd = new EditsInFile("sshd", {
  ...machine,
  path: config.get("sshdConfig") ?? "/etc/ssh/sshd_config",
  edits: {
    root: setting("PermitRootLogin", "no"),
    passwords: setting("PasswordAuthentication", "no"),
    x11: setting("X11Forwarding", "no"),
  },
  validate: "sshd -t -f %s",
  afterWrite: config.get("reload") ?? "systemctl reload-or-restart ssh",
});

new LineInFile("operators-reload-sshd", {
  ...machine,
  path: config.get("sudoers") ?? "/etc/sudoers",
  line: "%operator ALL=(root) /usr/bin/systemctl reload-or-restart ssh",
  validate: "visudo -cf %s",
});

export const revision = sshd.revision;
