import { type AgentAuthMethod, BaseAgent, createAgent, type ParsedKey } from "ssh2";
import type { AgentKeys } from "./credentials";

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

/** A dead agent holds nothing. */
export async function methodsOf({ socket, wanted }: AgentKeys, username: string): Promise<AgentAuthMethod[]> {
  const agent = createAgent(socket) as Agent;
  const held = await new Promise<ParsedKey[]>((resolve) =>
    agent.getIdentities((_, keys = []) => resolve(keys as ParsedKey[])),
  );
  const keys = held.filter((key) => !wanted || key.getPublicSSH().equals(wanted.key.getPublicSSH()));
  if (wanted && keys.length === 0) throw wanted.ifMissing;
  return keys.map((key) => ({ type: "agent", username, agent: new AgentKey(agent, key) }));
}
