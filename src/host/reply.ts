/** The fields of a reply. */
export class Reply {
  private readonly fields = new Map<string, Buffer>();
  /** What the tools said, on one line. */
  readonly log: string;

  constructor(bytes: Buffer, mark: string) {
    const separator = `\n${mark} `;
    const logs: string[] = [];
    for (let start = bytes.indexOf(separator); start >= 0;) {
      const nameEnd = bytes.indexOf("\n", start + 1);
      const end = bytes.indexOf(separator, nameEnd + 1);
      const name = bytes.toString("utf8", start + separator.length, nameEnd);
      const value = bytes.subarray(nameEnd + 1, end < 0 ? undefined : end);
      if (name === "log") logs.push(value.toString());
      else this.fields.set(name, value);
      start = end;
    }
    this.log = logs.join(" ").replace(/\s+/g, " ").trim().slice(0, 1000);
  }

  bytes(name: string): Buffer | undefined {
    return this.fields.get(name);
  }

  text(name: string): string | undefined {
    return this.fields.get(name)?.toString();
  }

  has(name: string): boolean {
    return this.fields.has(name);
  }
}

/** Collects a reply as it arrives. */
export class ReplyReader {
  private buffer = Buffer.allocUnsafe(4096);
  private length = 0;

  constructor(private readonly mark: string) {}

  /** Gives the reply once it is whole. */
  add(chunk: Buffer): Reply | undefined {
    if (this.length + chunk.length > this.buffer.length) {
      // Pages that are never written take no memory, whereas a large file kept as chunks would be held twice.
      const grown = Buffer.allocUnsafe((this.length + chunk.length) * 4);
      this.buffer.copy(grown, 0, 0, this.length);
      this.buffer = grown;
    }
    this.length += chunk.copy(this.buffer, this.length);
    const bytes = this.buffer.subarray(0, this.length);
    return bytes.includes(`\n${this.mark} end\n`, Math.max(this.length - 1024, 0))
      ? new Reply(bytes, this.mark)
      : undefined;
  }

  /** The start of what came, for an error message. */
  get beginning(): string {
    return this.buffer.toString("utf8", 0, Math.min(this.length, 500));
  }
}
