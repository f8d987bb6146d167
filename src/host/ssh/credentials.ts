import { createPrivateKey } from "node:crypto";
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { type AnyAuthMethod, type ParsedKey, utils } from "ssh2";
import { type SshConnection, userOf } from "../connection";
import { HostError, USE_SSH } from "../error";

/** The keys of an agent, or just the `wanted` one. Each becomes a method of its own when the login gets to them. */
export interface AgentKeys {
  type: "agent keys";
  socket: string;
  wanted?: { key: ParsedKey; ifMissing: HostError };
}

export type Method = AnyAuthMethod | AgentKeys;

/** The ways to log in, in the order to try them. The agent is last: its many keys could use up a server's six tries. */
export async function methodsFor(connection: SshConnection): Promise<Method[]> {
  const username = userOf(connection);
  const { password, agentSocketPath = process.env.SSH_AUTH_SOCK } = connection;
  const socket = agentSocketPath && expanded(agentSocketPath);
  const text = connection.privateKey || (await readKeyFile(connection.privateKeyPath));
  const methods: Method[] = [];
  try {
    if (text !== undefined)
      methods.push({
        type: "publickey",
        username,
        key: await loadKey(text, connection.privateKeyPassword || undefined),
      });
  } catch (error) {
    const key = error instanceof NoPrivatePart && (await publicPartOf(text ?? "", connection.privateKeyPath));
    if (!key || !socket) throw error;
    methods.push({ type: "agent keys", socket, wanted: { key, ifMissing: error } });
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
  if (socket && methods[0]?.type !== "agent keys") methods.push({ type: "agent keys", socket });
  return methods;
}

/** A key that is public or locked. An agent may hold it. */
class NoPrivatePart extends HostError {}

/** An encrypted key in OpenSSH's form has its public part in clear. Any other has it in the file beside it. */
async function publicPartOf(text: string, path: string | undefined): Promise<ParsedKey | undefined> {
  const body = /BEGIN OPENSSH PRIVATE KEY-----([^-]*)/.exec(text)?.[1];
  const beside = path === undefined ? undefined : await readKeyFile(`${path}.pub`).catch(() => undefined);
  return [body === undefined ? text.trim() : publicBlobIn(Buffer.from(body, "base64")), beside?.trim()]
    .map((form) => utils.parseKey(form ?? ""))
    .find((key): key is ParsedKey => !(key instanceof Error));
}

/** After the magic word come the cipher, the key derivation, its options, the number of keys, and the first public key. */
function publicBlobIn(bytes: Buffer): Buffer {
  const after = (at: number) => (at + 4 > bytes.length ? at : at + 4 + bytes.readUInt32BE(at));
  const start = after(after(after("openssh-key-v1\0".length))) + 4;
  return bytes.subarray(start + 4, after(start));
}

function expanded(path: string): string {
  return path.replace(/^~(?=\/)/, homedir);
}

async function readKeyFile(path: string | undefined): Promise<string | undefined> {
  if (path === undefined) return undefined;
  try {
    return await readFile(expanded(path), "utf8");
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
  const bad = (cause: string, Kind = HostError) => new Kind("BAD_KEY", `The private key cannot be used: ${cause}`);
  if (/^\S+-cert-v01@openssh\.com/.test(text))
    throw bad(`it is an SSH certificate, which the built-in client cannot show. ${USE_SSH}`);
  if (
    /^sk-/.test(text) ||
    /sk-\S+@openssh\.com/.test(Buffer.from(text.replace(/-----.*/, ""), "base64").toString("latin1"))
  )
    throw bad(`it belongs to a hardware key, which the built-in client cannot drive. ${USE_SSH}`);
  const isPkcs8 = /^-----BEGIN (ENCRYPTED )?PRIVATE KEY-----/.test(text);
  const key = isPkcs8 ? await fromPkcs8(text, passphrase) : utils.parseKey(text, passphrase);
  if (!(key instanceof Error)) {
    if (key.isPrivateKey()) return key;
    throw bad(
      "it is a public key, and no SSH agent holds it. Add it with ssh-add, or give the private one.",
      NoPrivatePart,
    );
  }
  if (text.includes("ENCRYPTED") || /passphrase/i.test(key.message)) {
    if (passphrase) throw bad("privateKeyPassword does not open it.");
    const beside = text.includes("OPENSSH") ? "" : " and put its .pub file beside it";
    throw bad(
      `it is encrypted. Give privateKeyPassword, or add the key to your SSH agent with ssh-add${beside}.`,
      NoPrivatePart,
    );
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
