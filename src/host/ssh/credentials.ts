import { createPrivateKey } from "node:crypto";
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { type AnyAuthMethod, type ParsedKey, utils } from "ssh2";
import type { SshConnection } from "../access";
import { HostError } from "../error";

/** The ways to log in, in the order to try them. The agent is last: its many keys could use up a server's six tries. */
export async function methodsFor(connection: SshConnection): Promise<AnyAuthMethod[]> {
  const { user: username = "root", password, agentSocketPath: agent = process.env.SSH_AUTH_SOCK } = connection;
  const text = connection.privateKey || (await readKeyFile(connection.privateKeyPath));
  const methods: AnyAuthMethod[] = [];
  if (text !== undefined) {
    methods.push({ type: "publickey", username, key: await loadKey(text, connection.privateKeyPassword) });
  }
  if (password !== undefined) {
    methods.push(
      { type: "password", username, password },
      {
        type: "keyboard-interactive",
        username,
        prompt: (_name, _instructions, _language, prompts, finish) => finish(prompts.map(() => password)),
      },
    );
  }
  if (agent) methods.push({ type: "agent", username, agent });
  return methods;
}

async function readKeyFile(path: string | undefined): Promise<string | undefined> {
  if (path === undefined) return undefined;
  try {
    return await readFile(path.replace(/^~(?=\/)/, homedir), "utf8");
  } catch (error) {
    // A key that was given here by mistake must not be printed.
    const name = path.includes("PRIVATE KEY") ? "holds a key, not a path; it" : path;
    const cause = (error as NodeJS.ErrnoException).code;
    throw new HostError(
      "LOGIN_REFUSED",
      `privateKeyPath ${name} cannot be read (${cause}). Give the path of a key file.`,
    );
  }
}

const loaded = new Map<string, Promise<ParsedKey>>();

/** Decrypting a key is slow on purpose, and a fleet shares one. */
function loadKey(text: string, passphrase: string | undefined): Promise<ParsedKey> {
  const id = JSON.stringify([text, passphrase]);
  const key = loaded.get(id) ?? parsePrivateKey(text.trim(), passphrase);
  loaded.set(id, key);
  return key;
}

async function parsePrivateKey(text: string, passphrase: string | undefined): Promise<ParsedKey> {
  const bad = (cause: string) => new HostError("BAD_KEY", `The private key cannot be used: ${cause}`);
  if (/^\S+-cert-v01@openssh\.com/.test(text)) throw bad("it is an SSH certificate, and those are not supported.");
  const isPkcs8 = /^-----BEGIN (ENCRYPTED )?PRIVATE KEY-----/.test(text);
  const key = isPkcs8 ? await fromPkcs8(text, passphrase) : utils.parseKey(text, passphrase);
  if (!(key instanceof Error)) {
    if (key.isPrivateKey()) return key;
    throw bad("it is a public key. Give the private one, whose file has no .pub ending.");
  }
  if (text.includes("ENCRYPTED") || /passphrase/i.test(key.message)) {
    throw bad(passphrase ? "privateKeyPassword does not open it." : "it is encrypted. Give privateKeyPassword.");
  }
  throw bad(
    "it is not a key in OpenSSH, PEM or PKCS#8 form. privateKey takes a key's text, and privateKeyPath its file.",
  );
}

/** ssh2 reads no PKCS#8. Node decrypts it, and sshpk rewrites it. */
async function fromPkcs8(text: string, passphrase: string | undefined): Promise<ParsedKey | Error> {
  const { default: sshpk } = await import("sshpk");
  try {
    const plain = createPrivateKey({ key: text, passphrase: passphrase ?? "" }).export({
      type: "pkcs8",
      format: "pem",
    });
    return utils.parseKey(sshpk.parsePrivateKey(plain, "pkcs8").toString("openssh"));
  } catch {
    return new Error("unreadable");
  }
}
