// Three small edits on one machine. Try it on a machine that you can spare: it turns off root's SSH login.
//
//   pulumi config set host 192.0.2.10
//   pulumi config set user admin
//   pulumi config set become true
//   pulumi config set --secret privateKey < ~/.ssh/id_ed25519    (or leave it out, and use your SSH agent)
import * as pulumi from "@pulumi/pulumi";
import { ItemInLine, LineInFile, SettingInFile } from "pulumi-lineinfile";

const config = new pulumi.Config();
const etc = config.get("etc") ?? "/etc";
const machine = {
  connection: {
    host: config.require("host"),
    port: config.getNumber("port"),
    user: config.get("user"),
    privateKey: config.getSecret("privateKey"),
  },
  become: config.getBoolean("become"),
};

new SettingInFile("no-root-login", {
  ...machine,
  path: `${etc}/ssh/sshd_config`,
  syntax: "sshd",
  key: "PermitRootLogin",
  value: "no",
});

// `pulumi config set database false` takes this resource out of the program, and its line out of the file.
if (config.getBoolean("database") ?? true) {
  new LineInFile("database", { ...machine, path: `${etc}/hosts`, line: "192.0.2.20 db.internal" });
}

new ItemInLine("audit", { ...machine, path: `${etc}/default/grub`, key: "GRUB_CMDLINE_LINUX", item: "audit=1" });
