import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { rm, writeFile } from "node:fs/promises";
import { type AddressInfo, createServer, type Socket } from "node:net";
import * as pulumi from "@pulumi/pulumi";
import type { Closing, Link, Opening } from "../../provider/inputs/hints";
import { rendezvousFor } from "../../rendezvous";
import type { Props } from "../prepare";
import { hasEnded, hasEngine } from "../sdk";
import { qualifiedName } from "../urn";
import { atEnd } from "./end";
import { readSavedStack } from "./read";

/**
 * Reads the saved stack, and hands it to the provider over loopback. As an input, every resource would have to carry it,
 * because with --target nobody knows which one Pulumi will check.
 */
export class Relay {
  /** Settles once the read has ended. */
  readonly link: Promise<Link | undefined>;
  private declared = 0;
  private readonly registered: string[] = [];
  private readonly providers = new Set<Socket>();
  private readonly token = randomBytes(16).toString("hex");
  private readonly proof = randomBytes(16).toString("hex");
  private readonly server = createServer((socket) => this.greet(socket)).unref();
  private saved = new Map<string, Props>();

  constructor() {
    // A component's own process has no stack resource, and cannot know what the program declares.
    const canRead = hasEngine() && pulumi.runtime.getStackResource() !== undefined;
    this.link = canRead ? this.open() : Promise.resolve(undefined);
    if (canRead) atEnd((hasFailed) => this.close(hasFailed));
  }

  /** `urn` is undefined for a resource that fails. */
  declare(urn: Promise<string | undefined>): void {
    this.declared++;
    void urn.then((known) => known && this.registered.push(known));
  }

  /** How many resources have been registered so far. */
  get position(): number {
    return this.registered.length;
  }

  /** The id of the saved resource that has a type and a name below a parent, once the read has ended. */
  savedAs(token: string, name: string, parentUrn: string | undefined): string | undefined {
    const urn = `urn:pulumi:${pulumi.getStack()}::${pulumi.getProject()}::${qualifiedName(token, name, parentUrn)}`;
    return this.idOf(urn);
  }

  private idOf(urn: string): string | undefined {
    return this.saved.get(urn)?.revision as string | undefined;
  }

  private async open(): Promise<Link | undefined> {
    const saved = await readSavedStack();
    if (!saved) return undefined;
    this.saved = saved;
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    return { port: (this.server.address() as AddressInfo).port, token: this.token, proof: this.proof };
  }

  private greet(socket: Socket): void {
    const expected = `${this.token}\n`;
    let heard = "";
    socket
      .unref()
      .on("error", () => {})
      .on("close", () => this.providers.delete(socket));
    socket.on("data", (chunk: Buffer) => {
      heard += chunk.toString();
      if (heard.length < expected.length) return;
      if (heard !== expected) return void socket.destroy();
      this.providers.add(socket);
      send(socket, { proof: this.proof, saved: [...this.saved.values()] });
    });
  }

  /** After a whole program, the provider is told which saved resources stay, and which are leaving. */
  private async close(hasFailed: boolean): Promise<void> {
    const { declared, registered, saved, providers } = this;
    const staying = new Set(registered);
    const undeclared = [...saved].flatMap(([urn, { revision }]) =>
      staying.has(urn) ? [] : { id: String(revision), urn },
    );
    const preview = pulumi.runtime.isDryRun();
    if (!preview && !hasFailed && providers.size === 0 && undeclared.length > 0)
      return this.leaveLink([...saved].flatMap(([urn, { undo }]) => (staying.has(urn) ? [] : rendezvousFor(undo))));
    const isDue = !hasFailed && registered.length === declared && saved.size > 0;
    const closing = [...providers].map((socket) => {
      if (isDue) send(socket.ref(), { preview, declared: registered.map((urn) => this.idOf(urn) ?? null), undeclared });
      else socket.end();
      return isDue ? new Promise((resolve) => socket.on("close", resolve)) : Promise.resolve();
    });
    this.server.close();
    await Promise.all(closing);
  }

  /** Stays at hand for the deletes, until the process or the engine has gone. */
  private async leaveLink(paths: readonly string[]): Promise<void> {
    const link = JSON.stringify(await this.link);
    const remove = (path: string) => rm(path, { force: true });
    await Promise.allSettled(
      paths.map((path) => remove(path).then(() => writeFile(path, link, { mode: 0o600, flag: "wx" }))),
    );
    const end = () => {
      clearInterval(timer);
      process.off("exit", end);
      this.server.close();
      for (const path of paths) rmSync(path, { force: true });
    };
    const timer = setInterval(() => hasEnded() && end(), 200).unref();
    process.on("exit", end);
  }
}

function send(socket: Socket, message: Opening | Closing): void {
  socket.write(`${JSON.stringify(message)}\n`);
}
