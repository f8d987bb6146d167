import { setImmediate as nextTurn } from "node:timers/promises";
import * as pulumi from "@pulumi/pulumi";
import { hasEngineGone, isInline, standsFor } from "../sdk";
import { Member } from "./member";
import { Stall, TICK_MS } from "./stall";

const LONG_WAIT_MS = 30_000;

/**
 * Lets the resources of each file go in the order declared, and gives way where that would make a cycle.
 *
 * When the event loop drains, Pulumi takes the program for complete and deletes every resource that is not registered.
 * So a timer runs for as long as anything is held back.
 */
export class Order {
  private count = 0;
  private readonly members = new WeakMap<pulumi.Resource, Member>();
  private readonly queues = new Map<string, Member[]>();
  private readonly held = new Set<Member>();
  private readonly stall = new Stall();
  private timer: NodeJS.Timeout | undefined;

  declare(name: string, dependsOn: unknown): Member {
    return new Member(name, this.count++, dependsOn);
  }

  /** Links a member to its resource, which exists only after its inputs do. */
  attach(member: Member, resource: pulumi.Resource): void {
    this.members.set(resource, member);
    member.watch(resource);
  }

  /** Settles when it is the member's turn on a file. */
  async takeTurn(member: Member, file: string): Promise<void> {
    if (member.isDone || !member.exists) return;
    const queue = (member.queue = this.queues.get(file) ?? []);
    this.queues.set(file, queue);
    queue.splice(queue.findLastIndex(({ number }) => number < member.number) + 1, 0, member);
    this.stall.stir();
    // Outputs that derive from the same value resolve within one turn of the event loop, in no set order.
    await nextTurn();
    if (queue[0] === member || member.isDone) return;
    this.held.add(member);
    this.timer ??= setInterval(() => this.tick(), TICK_MS);
    // There the engine's connection keeps the process alive, and the timer must not outlive that.
    if (isInline()) this.timer.unref();
    await new Promise<void>((resolve) => (member.release = resolve));
  }

  /** The member has been registered, or never will be. */
  finish(member: Member): void {
    if (member.isDone) return;
    member.isDone = true;
    this.stall.stir();
    this.letGo(member);
    const { queue = [] } = member;
    queue.splice(queue.indexOf(member), 1);
    if (!queue[0]) return;
    this.letGo(queue[0]);
    this.breakCycle(queue);
  }

  private tick(): void {
    if (hasEngineGone()) for (const member of this.held) this.letGo(member);
    this.stall.tick();
    for (const queue of new Set([...this.held].map((member) => member.queue ?? []))) {
      this.breakCycle(queue);
      this.explainLongWait(queue);
      const chosen = this.stall.choose(queue);
      if (chosen) this.giveWay(chosen, "the program stands still, and may be waiting for it");
    }
  }

  private explainLongWait([first, next]: Member[]): void {
    if (!first || !next?.release || ++next.heldTicks !== LONG_WAIT_MS / TICK_MS) return;
    void pulumi.log.info(
      `"${next.name}" is waiting for "${first.name}", declared earlier on its file. If that one needs it, declare it first.`,
    );
  }

  /** Follows what the first of a queue waits for. If that leads back to the queue, the one that it meets there goes. */
  private breakCycle(queue: Member[]): void {
    const seen = new Set<Member>();
    for (let member = queue[0]; member && !seen.has(member); member = this.awaitedBy(member)) {
      if (member.release && member.queue === queue) return this.giveWay(member, "that one depends on it");
      seen.add(member);
    }
  }

  private awaitedBy(member: Member): Member | undefined {
    if (member.release) return member.queue?.[0];
    const needs = member.needs.flatMap(standsFor).flatMap((resource) => this.members.get(resource) ?? []);
    return needs.filter(({ isDone, isAwaited }) => isAwaited && !isDone).sort((a, b) => a.number - b.number)[0];
  }

  private giveWay(member: Member, reason: string): void {
    const first = member.queue?.[0]?.name;
    if (!pulumi.log.hasErrors())
      void pulumi.log.info(`"${member.name}" goes before "${first}", declared earlier on its file: ${reason}.`);
    this.letGo(member);
  }

  private letGo(member: Member): void {
    member.release?.();
    member.release = undefined;
    this.held.delete(member);
    if (this.held.size > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }
}
