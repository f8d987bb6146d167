import { isUtf8 } from "node:buffer";
import { LineInFileError } from "../error";
import { type Codec, codecNamed, hasKeptBytes, UTF16BE, UTF16LE, UTF8 } from "./codec";
import { Lines } from "./lines";

/** A file's text, its bytes, or `null` for no file. */
export type Content = string | Uint8Array | null;

export const MAX_BYTES = 64 * 1024 * 1024;
const BOM = "\ufeff";

/** A file as lines, with all that is needed to give its bytes back. */
export class Document {
  private constructor(
    readonly lines: Lines,
    readonly exists: boolean,
    /** The `encoding` option that it was read with. */
    readonly encoding: string | undefined,
    private readonly form: { codec: Codec; bom: string; unknownEncoding: boolean },
  ) {}

  static read(content: Content, encoding?: string): Document {
    checkSize(typeof content === "string" ? Buffer.byteLength(content) : (content?.length ?? 0));
    const bytes =
      content instanceof Uint8Array ? Buffer.from(content.buffer, content.byteOffset, content.length) : null;
    const declared = (bytes && codecOfBom(bytes)) ?? (encoding === undefined ? undefined : codecNamed(encoding));
    const codec = declared ?? UTF8;
    const text = bytes ? codec.decode(bytes) : (content ?? "").toString();
    if (text === undefined) {
      throw new LineInFileError(
        "ENCODING",
        `The file is not valid ${codec.name}. Repair it, or name its real encoding.`,
      );
    }
    if (!declared && !text.startsWith(BOM) && text.includes("\0")) {
      throw new LineInFileError(
        "BINARY_FILE",
        'The file holds NUL bytes, so it looks binary. If it is text, name its encoding, such as encoding: "utf-16le".',
      );
    }
    // These names leave the byte order to a BOM, so a new file needs one.
    const needsBom = content === null && /^utf[-_]?(16|32|8[-_]?sig)$/i.test(encoding ?? "");
    return new Document(new Lines(text.startsWith(BOM) ? text.slice(1) : text), content !== null, encoding, {
      codec,
      bom: text.startsWith(BOM) || needsBom ? BOM : "",
      unknownEncoding: !declared && bytes !== null && !isUtf8(bytes),
    });
  }

  /** The same file with other lines. Changing the lines of a missing file creates it. */
  with(lines: Lines): Document {
    if (lines === this.lines) return this;
    if (!this.form.bom && lines.text.startsWith(BOM)) {
      throw new LineInFileError(
        "ENCODING",
        "The edit would move a stray BOM to the start of the file. Remove that BOM.",
      );
    }
    return new Document(lines, true, this.encoding, this.form);
  }

  removed(): Document {
    return new Document(new Lines(""), false, this.encoding, this.form);
  }

  /** The same bytes, read with another `encoding` option. */
  as(encoding: string | undefined): Document {
    return encoding === this.encoding ? this : Document.read(this.toBytes(), encoding);
  }

  /** A line that was read from this file with another `encoding` option, as it reads with this one. */
  recode(line: string, encoding: string | undefined): string {
    if (this.form.bom || !/\P{ASCII}/u.test(line)) return line;
    return this.form.codec.decode((codecNamed(encoding ?? "utf8") ?? UTF8).encode(line)) ?? line;
  }

  equals(other: Document): boolean {
    return this.exists === other.exists && this.lines.text === other.as(this.encoding).lines.text;
  }

  /** Fails if an edit's own text cannot be compared with this file's. */
  checkComparable(text: string): void {
    if (!this.form.unknownEncoding || !/\P{ASCII}/u.test(text)) return;
    throw new LineInFileError(
      "ENCODING",
      `The file is not valid UTF-8 and the edit's text is not ASCII. Name the file's encoding, such as encoding: "latin1".`,
    );
  }

  /** Fails if a line cannot be written to this file. */
  checkWritable(line: string): void {
    const { codec } = this.form;
    if (codec === UTF8 || hasKeptBytes(line) || codec.decode(codec.encode(line)) === line) return;
    throw new LineInFileError(
      "ENCODING",
      `The edit's text has a character that ${codec.name} cannot hold. Leave it out, or convert the file to UTF-8.`,
    );
  }

  toText(): string | null {
    return this.exists ? this.form.bom + this.lines.text : null;
  }

  toBytes(): Buffer | null {
    const text = this.toText();
    if (text === null) return null;
    const bytes = this.form.codec.encode(text);
    checkSize(bytes.length);
    return bytes;
  }
}

function codecOfBom(bytes: Buffer): Codec | undefined {
  const start = bytes.subarray(0, 4).toString("hex");
  if (start === "fffe0000") return codecNamed("utf-32le");
  if (start === "0000feff") return codecNamed("utf-32be");
  if (start.startsWith("efbbbf")) return UTF8;
  if (start.startsWith("fffe")) return UTF16LE;
  return start.startsWith("feff") ? UTF16BE : undefined;
}

function checkSize(bytes: number): void {
  if (bytes <= MAX_BYTES) return;
  throw new LineInFileError("FILE_TOO_LARGE", `The file is, or would be, over the limit of 64 MiB. Split it up.`);
}
