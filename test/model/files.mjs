// Realistic files, and the edits that people make to them. A slot is one resource's purpose, with the versions that it
// can go through. Slots overlap on purpose. `drift` is someone's version of the line that a slot writes.
import { programOrder } from "./programs.mjs";

const setting = (key, values, more = {}, separator = " ") => ({
  versions: values.map((value) => ({ regexp: `^\\s*#?${key}\\b`, line: `${key}${separator}${value}`, ...more })),
  drift: [new RegExp(`^${key}${separator}(${values.join("|")})$`), `${key}${separator}drifted`],
});
const either = (...slots) => ({ versions: slots.flatMap(({ versions }) => versions), drift: slots[0].drift });
const absent = (patterns, more) => ({ versions: patterns.map((regexp) => ({ regexp, state: "absent", ...more })) });
const added = (lines, ...places) => ({
  versions: [{}, ...places].flatMap((place) => lines.map((line) => ({ line, ...place }))),
});
const items = (list, ...versions) => ({ versions: versions.map((more) => ({ kind: "item", ...list, ...more })) });
const replace = (regexp, texts, more) => ({
  versions: texts.map((text) => ({ kind: "replace", regexp, replace: text, ...more })),
});
const block = (name, texts, ...places) => ({
  versions: [{}, ...places].flatMap((place) =>
    texts.map((text) => ({ kind: "block", block: text, ...(name && { marker: `# {mark} ${name}` }), ...place })),
  ),
});

const settings = (address, ...values) => ({
  versions: values.map((value) => ({ kind: "setting", ...address, value })),
});

const GLOBAL = { within: { before: "^Match " } };
const match = (user) => ({ within: { after: `^Match User ${user}`, before: "^Match " } });
const ini = (name) => ({ within: { after: `^\\[${name}\\]`, before: "^\\[" } });
const allow = (item) => ({ item, fallbackLine: `AllowUsers ${item}` });
const ALLOW = { regexp: "^AllowUsers\\s+(.*)$", ...GLOBAL };
const GRUB = { key: "GRUB_CMDLINE_LINUX_DEFAULT" };
const TMP = { regexp: "^\\S+\\s+/tmp\\s+\\S+\\s+(\\S+)", separator: "," };

const SSHD = `# The server's configuration
Include /etc/ssh/sshd_config.d/*.conf

#Port 22
#AddressFamily any
PermitRootLogin yes
#PasswordAuthentication yes
PasswordAuthentication yes
KbdInteractiveAuthentication no

UsePAM yes
X11Forwarding yes
PrintMotd no
AcceptEnv LANG
AcceptEnv LC_*

Subsystem sftp /usr/lib/openssh/sftp-server
`;
const MATCHES = `
Match User deploy
  X11Forwarding no
  PasswordAuthentication yes
  ChrootDirectory /srv/deploy

Match User guest
  X11Forwarding no
  PasswordAuthentication yes
  PermitTTY no
`;
const sshdSlots = [
  setting("Port", [22, 2222, 2200], GLOBAL),
  either(setting("PermitRootLogin", ["no", "prohibit-password"], GLOBAL), absent(["^PermitRootLogin"])),
  either(
    setting("PasswordAuthentication", ["no", "yes"], GLOBAL),
    setting("PasswordAuthentication", ["no"], { ...GLOBAL, otherMatches: "remove" }),
  ),
  either(setting("MaxAuthTries", [3, 4], GLOBAL), setting("MaxAuthTries", [3], { insertAfter: "^UsePAM", ...GLOBAL })),
  absent(["^AcceptEnv", "^AcceptEnv LC", "^AcceptEnv LANG"]),
  absent(["^X11Forwarding", "^(X11Forwarding|PrintMotd)"]),
  absent(["^#(Address|Password)"]),
  items(ALLOW, allow("ann"), allow("bob")),
  items(ALLOW, allow("cat"), allow("ann"), { ...allow("dan"), position: "start" }),
  block("backup", ["Match User backup\n  ForceCommand internal-sftp", "Match User backup\n  PermitTTY yes"], {
    prependNewline: true,
  }),
  settings({ syntax: "sshd", key: "UsePAM" }, "no", "yes"),
  settings({ syntax: "sshd", key: "HostKey" }, "/a", ["/a", "/b"], ["/c", "/b"]),
  settings({ syntax: "sshd", key: "PermitOpen", section: "Match User tunnel" }, "any", "none"),
  replace("/usr/lib/openssh/sftp-server", ["internal-sftp", "/opt/sftp"]),
];

export const FILES = {
  sshd_config: { text: SSHD, slots: sshdSlots },
  "sshd_config with Match": {
    text: SSHD + MATCHES,
    heading: /^Match User (deploy|guest)/,
    slots: [
      ...sshdSlots,
      either(...["deploy", "guest"].map((user) => absent(["PasswordAuthentication"], match(user)))),
      {
        versions: ["deploy", "guest"].map((user) => ({
          regexp: "X11For",
          line: "  X11Forwarding yes",
          ...match(user),
        })),
      },
      { versions: ["deploy", "guest"].map((user) => ({ line: "  AllowTcpForwarding no", ...match(user) })) },
    ],
  },
  ini: {
    text: `# Jails
[DEFAULT]
bantime = 10m
enabled = false

[sshd]
port = ssh
enabled = true
maxretry = 5
logpath = /var/log/auth.log

[nginx]
port = http
enabled = false
maxretry = 5
logpath = /var/log/nginx.log

[postfix]
port = smtp
enabled = false
maxretry = 5
`,
    heading: /^\[(sshd|nginx|postfix)\]/,
    slots: [
      ...["sshd", "nginx", "postfix"].flatMap((name) => [
        either(setting("enabled", ["true", "false"], ini(name), " = "), absent(["^enabled"], ini(name))),
        either(absent(["^maxretry", "^(maxretry|port)"], ini(name)), setting("maxretry", [3, 5], ini(name), " = ")),
      ]),
      either(...["sshd", "nginx", "DEFAULT"].map((name) => setting("findtime", ["1h", "2h"], ini(name), " = "))),
      items({ key: "port", separator: ",", ifMissing: "skip", ...ini("nginx") }, { item: "https" }, { item: "8080" }),
      either(
        ...["DEFAULT", "sshd", "recidive"].map((section) =>
          settings({ syntax: "ini", key: "bantime", section }, "1h", "1d"),
        ),
      ),
      settings({ syntax: "ini", key: "action", section: "recidive" }, "ban", "mail"),
      replace("/var/log/", ["/srv/log/", "/data/"]),
      block("", ["[dovecot]\nmode = normal", "[dovecot]\nmode = strict"], { prependNewline: true }),
    ],
  },
  hosts: {
    text: `127.0.0.1 localhost
127.0.1.1 box.old.example box

# Services
192.0.2.10 db.old.example db
192.0.2.11 mq.old.example mq
192.0.2.30 dup
192.0.2.30 dup

::1 ip6-localhost ip6-loopback
ff02::1 ip6-allnodes
`,
    slots: [
      {
        versions: ["192.0.2.20 db", "192.0.2.21 db"].map((line) => ({ regexp: "\\sdb$", line })),
        drift: [/^192\.0\.2\.2[01] db$/, "192.0.2.99 db"],
      },
      replace("\\.old\\.example", [".new.example", ".corp.example"]),
      replace("^192\\.0\\.2\\.11 ", ["198.51.100.11 ", "203.0.113.11 "]),
      added(["192.0.2.50 www", "192.0.2.51 www"], { insertAfter: "^# Services" }, { insertBefore: "BOF" }),
      added(["192.0.2.50 www", "192.0.2.60 cache"]),
      added(["127.0.0.1 localhost"]),
      either(absent(["\\sdup$"]), {
        versions: ["192.0.2.30 dup", "192.0.2.31 dup"].map((line) => ({
          regexp: "\\sdup$",
          line,
          otherMatches: "remove",
        })),
      }),
      absent(["\\smq$", "^ff02"]),
      items(
        { regexp: "^127\\.0\\.1\\.1\\s+(.*)$" },
        { item: "app" },
        { item: "web" },
        { item: "box", state: "absent" },
      ),
      block("", ["10.0.0.1 a\n10.0.0.2 b", "10.0.0.1 a"], { appendNewline: true }, { insertBefore: "^::1" }),
    ],
  },
  fstab: {
    text: `# <file system> <mount point> <type> <options> <dump> <pass>
UUID=1111 / ext4 errors=remount-ro 0 1
UUID=2222 /boot ext2 defaults 0 2
/swapfile none swap sw 0 0
/dev/sdb2 none swap sw 0 0

tmpfs /tmp tmpfs defaults,size=1G,exec 0 0
proc /proc proc defaults 0 0
`,
    slots: [
      items(TMP, { item: "nodev" }, { item: ["nodev", "nosuid"] }),
      items(TMP, { item: "size=2G", itemRegexp: "^size=" }, { item: "size=4G", itemRegexp: "^size=" }),
      items(TMP, { item: "exec", state: "absent" }, { item: "noexec", itemRegexp: "^exec$" }),
      either(replace("^([^#].* swap .*)$", ["#\\1", "# off: \\1"]), absent([" swap ", "^/swapfile"])),
      absent(["sdb2"]),
      {
        versions: [1, 2].map((n) => ({
          regexp: "^(proc /proc proc) \\S+ (.*)",
          line: `\\1 hidepid=${n} \\2`,
          backrefs: true,
        })),
      },
      added(["nas:/a /mnt/a nfs ro 0 0", "nas:/a /mnt/a nfs rw 0 0"], { insertAfter: "/boot" }),
      replace("ext2", ["ext4", "xfs"]),
    ],
  },
  grub: {
    text: `# Run update-grub after a change.

GRUB_DEFAULT=0
GRUB_TIMEOUT=5
GRUB_DISTRIBUTOR=Debian
GRUB_CMDLINE_LINUX_DEFAULT="quiet splash loglevel=3"
GRUB_CMDLINE_LINUX=""


#GRUB_TERMINAL=console
#GRUB_GFXMODE=640x480
`,
    slots: [
      items(GRUB, { item: "audit=1" }, { item: "audit=0" }, { item: "audit=1", position: "start" }),
      items(GRUB, { item: "splash", state: "absent" }, { item: ["splash", "quiet"], state: "absent" }),
      items(GRUB, ...[4, 7].map((n) => ({ item: `loglevel=${n}`, itemRegexp: "^loglevel=" }))),
      items(GRUB, { item: "apparmor=1" }, { item: "audit=1" }),
      items({ key: "GRUB_CMDLINE_LINUX" }, { item: "net.ifnames=0" }, { item: "ipv6.disable=1" }),
      setting("GRUB_TIMEOUT", [0, 1, 5], {}, "="),
      setting("GRUB_TERMINAL", ["serial", "console"], {}, "="),
      setting("GRUB_DISABLE_OS_PROBER", ["true", "false"], {}, "="),
      settings({ syntax: "shell", key: "GRUB_DISTRIBUTOR" }, "My Linux", "Debian"),
      settings({ syntax: "shell", key: "GRUB_GFXMODE" }, "auto", "800x600"),
      items({ key: "GRUB_DEFAULT", syntax: "shell" }, { item: "saved" }, { item: "--set 1" }),
      absent(["^#GRUB_GFX", "^#GRUB_"]),
    ],
  },
  iptables: {
    text: `*filter
:INPUT ACCEPT [0:0]
-A INPUT -i lo -j ACCEPT
-A INPUT -s 192.0.2.66 -j DROP
-A INPUT -s 192.0.2.0/24 -j ACCEPT
-A INPUT -p tcp --dport 21 -j ACCEPT
-A INPUT -p tcp --dport 23 -j ACCEPT
-A INPUT -p tcp --dport 22 -j ACCEPT
-A INPUT -j REJECT
COMMIT
*nat
:PREROUTING ACCEPT [0:0]
COMMIT
`,
    slots: [
      absent(["--dport 21 ", "--dport 2[13] "]),
      absent(["--dport 23 "]),
      absent(["-s 192\\.0\\.2\\.", "-s 192\\.0\\.2\\.66"]),
      absent(["-j REJECT"]),
      either(
        {
          versions: [0, 128].map((n) => ({
            regexp: "--dport 22 ",
            line: `-A INPUT -s 203.0.113.${n}/25 --dport 22 -j ACCEPT`,
          })),
          drift: [/^-A INPUT -s 203.*/, "-A INPUT -s 10.0.0.0/8 --dport 22 -j ACCEPT"],
        },
        absent(["--dport 22 "]),
      ),
      added(
        ["-A INPUT --dport 80 -j ACCEPT", "-A INPUT --dport 443 -j ACCEPT"],
        { insertBefore: "-j REJECT" },
        { insertAfter: "-i lo" },
      ),
      block("vpn", ["-A INPUT -i wg0 -j ACCEPT", "-A INPUT -i tun0 -j ACCEPT"], { insertBefore: "-j REJECT" }),
      replace("-p tcp", ["-p TCP", "--protocol tcp"]),
    ],
  },
};

/** Sections that blocks and settings make for each other. They stand apart, so that the seeds of FILES keep their lives. */
export const SHARED_SECTIONS = {
  ini: {
    text: "[sshd]\nport = ssh\nlogpath = /var/log/auth.log\nbackend = auto\n",
    // A setting whose record has no place for a heading leaves with the block, says so, and returns at the next up.
    mayTakeTwo: true,
    // A block knows no sections, so it would repeat a setting's heading. A rename repeats it for a moment.
    forbids(before, after) {
      const [old, block] = [before, after].map((edits) => edits.find(({ slot }) => slot === 0));
      const stays = (slot) => [before, after].every((edits) => edits.some((edit) => edit.slot === slot));
      const isNew = old?.name !== block?.name || old?.group !== block?.group;
      const isFirst = programOrder(after).find(({ slot }) => slot <= 2) === block;
      return (
        block !== undefined &&
        (!isFirst || (old ? isNew && after.some(({ slot }) => slot === 1) : stays(1) || stays(2)))
      );
    },
    slots: [
      block("", ["[web]\nenabled = true", "[web]\nenabled = true\nport = http"], { prependNewline: true }),
      settings({ syntax: "ini", key: "enabled", section: "web" }, "true"),
      settings({ syntax: "ini", key: "filter", section: "web" }, "a", "b"),
      settings({ syntax: "ini", key: "bantime", section: "mail" }, "1h", "1d"),
      settings({ syntax: "ini", key: "maxretry", section: "mail" }, 3, 5),
      settings({ syntax: "ini", key: "port", section: "sshd" }, 22, 2222),
      settings({ syntax: "ini", key: "findtime", section: "sshd" }, "1h", "2h"),
    ],
  },
};

const drifting = (slot, pattern, text) => ({ ...slot, drift: [pattern, text] });
const driftingSetting = (address, separator, ...values) =>
  drifting(
    settings(address, ...values),
    new RegExp(`^\\s*${address.key}\\s*${separator.trim()}\\s*(${values.join("|")})$`),
    `${address.section?.startsWith("Match") ? "    " : ""}${address.key}${separator}drifted`,
  );

/** Settings and blocks that someone changes, also in sections that the stack has made. Their seeds stand apart too. */
export const DRIFTING = {
  ini: {
    text: FILES.ini.text,
    heading: FILES.ini.heading,
    slots: [
      driftingSetting({ syntax: "ini", key: "bantime", section: "DEFAULT" }, " = ", "1h", "1d"),
      driftingSetting({ syntax: "ini", key: "findtime", section: "sshd" }, " = ", "1h", "2h"),
      driftingSetting({ syntax: "ini", key: "maxretry", section: "nginx" }, " = ", 3, 4),
      driftingSetting({ syntax: "ini", key: "backend", section: "postfix" }, " = ", "auto", "systemd"),
      driftingSetting({ syntax: "ini", key: "action", section: "recidive" }, " = ", "ban", "mail"),
      driftingSetting({ syntax: "ini", key: "filter", section: "recidive" }, " = ", "a", "b"),
      driftingSetting({ syntax: "ini", key: "chain", section: "dovecot" }, " = ", "IN", "OUT"),
      absent(["^logpath"], ini("sshd")),
    ],
  },
  sshd_config: {
    text: SSHD + MATCHES,
    heading: FILES["sshd_config with Match"].heading,
    isRagged: true,
    slots: [
      driftingSetting({ syntax: "sshd", key: "UsePAM" }, " ", "no"),
      driftingSetting({ syntax: "sshd", key: "Port" }, " ", 2222, 2200),
      driftingSetting({ syntax: "sshd", key: "MaxAuthTries" }, " ", 3, 4),
      driftingSetting({ syntax: "sshd", key: "PermitOpen", section: "Match User tunnel" }, " ", "any", "none"),
      driftingSetting({ syntax: "sshd", key: "MaxSessions", section: "Match User tunnel" }, " ", 1, 2),
      driftingSetting({ syntax: "sshd", key: "Banner", section: "Match User git" }, " ", "none", "/a"),
      drifting(
        block("env", ["SetEnv A=1", "SetEnv A=1\nSetEnv B=2"], { insertAfter: "^PrintMotd" }),
        /^SetEnv A=1$/,
        "SetEnv A=drifted",
      ),
    ],
  },
  grub: {
    text: FILES.grub.text,
    slots: [
      driftingSetting({ syntax: "shell", key: "GRUB_TIMEOUT" }, "=", 0, 1),
      driftingSetting({ syntax: "shell", key: "GRUB_GFXMODE" }, "=", "auto", "800x600"),
      driftingSetting({ syntax: "shell", key: "GRUB_TERMINAL" }, "=", "serial", "console"),
      driftingSetting({ syntax: "shell", key: "GRUB_RECORDFAIL" }, "=", 0, 1),
      drifting(block("", ["A=1", "A=1\nB=2"], { prependNewline: true }), /^A=1$/, "A=drifted"),
      items(GRUB, { item: "audit=1" }, { item: "audit=0" }),
      absent(["^GRUB_DISTRIBUTOR"]),
    ],
  },
};
