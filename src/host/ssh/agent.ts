import { type AgentAuthMethod, BaseAgent, createAgent, type ParsedKey } from "ssh2";
import type { AgentKeys } from "./credentials";

/** Less than the default of perDialTimeout, which would blame the host. */
const ANSWER_MS = 10_000;

type Agent = BaseAgent<ParsedKey>;

/** One key of an agent. ssh2 would go on to the next key even after a server has accepted this one as a first step. */
export class AgentKey extends BaseAgent<ParsedKey> {
  /** Only a key that the server would accept is asked to sign. */
  hasSigned = false;

  constructor(
    private readonly agent: Agent,
    private readonly key: ParsedKey,
  ) {
    super();
  }

  getIdentities(give: Parameters<Agent["getIdentities"]>[0]): void {
    give(undefined, [this.key]);
  }

  sign(...args: unknown[]): void {
    this.hasSigned = true;
    this.agent.sign(...(args as Parameters<Agent["sign"]>));
  }
}

/** Undefined if the agent does not answer. */
export async function methodsOf(
  { socket, wanted }: AgentKeys,
  username: string,
): Promise<AgentAuthMethod[] | undefined> {
  const agent = createAgent(socket) as Agent;
  const held = await new Promise<ParsedKey[] | undefined>((resolve) => {
    setTimeout(resolve, ANSWER_MS, undefined).unref();
    agent.getIdentities((error, keys = []) => resolve(error ? undefined : (keys as ParsedKey[])));
  });
  if (!held) return undefined;
  const keys = held.filter((key) => !wanted || key.getPublicSSH().equals(wanted.key.getPublicSSH()));
  if (wanted && keys.length === 0) throw wanted.ifMissing;
  return keys.map((key) => ({ type: "agent", username, agent: new AgentKey(agent, key) }));
}
