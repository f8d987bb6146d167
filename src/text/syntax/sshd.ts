import { overlap } from "./sshd-overlap";
import { beforeComment, cannotHold, type Syntax, writeAsGiven } from "./syntax";

/** The keys that take the rest of the line, comment and all. */
const WHOLE_LINE = /^(\w+Command|VersionAddendum)$/i;
const ONE_EACH =
  "Port|ListenAddress|HostKey|HostCertificate|IdentityFile|CertificateFile|(Local|Remote|Dynamic)Forward";

const words = (text: string) =>
  text
    .trim()
    .split(/[ \t]+/)
    .join(" ");

/** sshd_config and ssh_config. */
export const sshd: Syntax = {
  separator: " ",
  comment: /^\s*#+/,
  keys: {
    pattern: /^(?!(match|host)$)[a-z]\w*$/i,
    description: "one word, and not Match or Host, which go in section",
    ignoreCase: true,
    synonyms: [
      ["kbdinteractiveauthentication", "challengeresponseauthentication", "skeyauthentication"],
      ["pubkeyacceptedalgorithms", "pubkeyacceptedkeytypes"],
      ["hostbasedacceptedalgorithms", "hostbasedacceptedkeytypes", "hostbasedkeytypes"],
      ["pubkeyauthentication", "dsaauthentication"],
      ["tcpkeepalive", "keepalive"],
    ],
  },
  reader: (lines) => (at) => {
    const [, head = "", key = "", rest = ""] = /^(\s*([^\s=]*)\s*(?:=\s*)?)(.*)$/s.exec(lines.at(at)) ?? [];
    return { length: 1, key, head, ...beforeComment(rest, WHOLE_LINE.test(key) ? "" : "#") };
  },
  write(value) {
    const bare = value.replace(/\\["'\\ ]|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/g, "x");
    if (value === "") throw cannotHold("it is empty");
    if (/["']/.test(bare)) throw cannotHold("a quote is left open");
    if (/(^|\s)#|^=/.test(bare))
      throw cannotHold("it would be read as a comment or a separator. Put that word in quotes");
    return writeAsGiven(value);
  },
  holds: (parts, value) => (/["']/.test(value) ? parts.value === value : words(parts.value) === words(value)),
  sections: {
    nameIn(line) {
      const [, keyword, rest = ""] = /^\s*(match|host)(?:\s*=\s*|\s+)(.*)$/is.exec(line) ?? [];
      const criteria = /\b(user|group|host|address|localaddress|localport|all)\b(?= |$)/gi;
      return (
        keyword &&
        `${keyword.toLowerCase()} ${words(beforeComment(rest, "#").value).replace(criteria, (word) => word.toLowerCase())}`
      );
    },
    heading: (name) => name,
    indent: "    ",
    catchAll: /^(host \*|match all)$/,
    overlap,
    global: "match all",
  },
  addsUp: new RegExp(`^(${ONE_EACH}|(Allow|Deny)(Users|Groups)|AcceptEnv|SendEnv|Include|PerSourcePenalties)$`, "i"),
  oneEach: new RegExp(`^(${ONE_EACH})$`, "i"),
  named: /^Subsystem$/i,
  commaLists:
    /^(Ciphers|MACs|\w+Algorithms|\w+KeyTypes|PreferredAuthentications|KbdInteractiveDevices|PerSourcePenaltyExemptList|IgnoreUnknown|PermitUserEnvironment|ProxyJump|LogVerbose)$/i,
  signedLists: /^(Ciphers|MACs|\w+Algorithms|\w+KeyTypes)$/i,
  nameLists: /^(Allow|Deny)(Users|Groups)$/i,
  allowLists: /^(Allow(Users|Groups)|PermitOpen|PermitListen)$/i,
  // The first value wins, and that may be in an included file.
  ceiling: "Include",
};
