import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import type * as Iconv from "iconv-lite";

/**
 * Turns bytes into text and back without loss. A byte that the encoding does not explain becomes a lone surrogate,
 * U+DC80 to U+DCFF, which no edit can write and which encodes as that byte again.
 */
export interface Codec {
  name: string;
  /** Gives undefined for bytes that could not be written back as they are. */
  decode(bytes: Buffer): string | undefined;
  encode(text: string): Buffer;
}

const KEPT_BYTE = 0xdc00;
const KEPT_BYTES = /([\udc80-\udcff]+)/u;
const UTF8_OR_STRAY_BYTE = new RegExp(
  "((?:[\\xc2-\\xdf]|\\xe0[\\xa0-\\xbf]|[\\xe1-\\xec\\xee\\xef][\\x80-\\xbf]|\\xed[\\x80-\\x9f]|" +
    "(?:\\xf0[\\x90-\\xbf]|[\\xf1-\\xf3][\\x80-\\xbf]|\\xf4[\\x80-\\x8f])[\\x80-\\xbf])[\\x80-\\xbf])|[\\x80-\\xff]",
  "g",
);

export const UTF8: Codec = {
  name: "UTF-8",
  decode: (bytes) =>
    isUtf8(bytes)
      ? bytes.toString()
      : bytes
          .toString("latin1")
          .replace(UTF8_OR_STRAY_BYTE, (found, valid) =>
            valid ? Buffer.from(found, "latin1").toString() : keep(found),
          ),
  encode: (text) => encodeWithKeptBytes(text, (part) => Buffer.from(part)),
};

export const UTF16LE: Codec = {
  name: "UTF-16LE",
  decode: (bytes) => (bytes.length % 2 === 0 ? bytes.toString("utf16le") : undefined),
  encode: (text) => Buffer.from(text, "utf16le"),
};

export const UTF16BE: Codec = {
  name: "UTF-16BE",
  decode: (bytes) => (bytes.length % 2 === 0 ? Buffer.from(bytes).swap16().toString("utf16le") : undefined),
  encode: (text) => Buffer.from(text, "utf16le").swap16(),
};

const BUILT_IN = new Map([
  ["utf8", UTF8],
  ["utf8sig", UTF8],
  ["utf16", UTF16LE],
  ["utf16le", UTF16LE],
  ["utf16be", UTF16BE],
]);

/** iconv-lite also knows these, which are no character sets. */
const NOT_CHARSETS = ["base64", "hex"];

export function codecNamed(name: string): Codec | undefined {
  const plain = name.toLowerCase().replace(/[^a-z\d]/g, "");
  const builtIn = BUILT_IN.get(plain);
  if (builtIn) return builtIn;

  // Loaded on demand: most files need none of its tables.
  const iconv = createRequire(__filename)("iconv-lite") as typeof Iconv;
  if (NOT_CHARSETS.includes(plain) || !iconv.encodingExists(plain)) return undefined;
  const charset = plain === "utf32" ? "utf32le" : plain;
  const encode = (text: string) => encodeWithKeptBytes(text, (part) => iconv.encode(part, charset, { addBOM: false }));
  const exact = (text: string, bytes: Buffer) =>
    !text.includes("\ufffd") && encode(text).equals(bytes) ? text : undefined;
  const decode = (bytes: Buffer) => exact(iconv.decode(bytes, charset, { stripBOM: false }), bytes);
  const decodeByLine = (bytes: Buffer) =>
    bytes.toString("latin1").replace(/[^\r\n]+/g, (line) => decode(Buffer.from(line, "latin1")) ?? keep(line));
  return { name, encode, decode: (bytes) => decode(bytes) ?? exact(decodeByLine(bytes), bytes) };
}

export function hasKeptBytes(text: string): boolean {
  return KEPT_BYTES.test(text);
}

function keep(latin1: string): string {
  return latin1.replace(/[\x80-\xff]/g, (char) => String.fromCharCode(KEPT_BYTE + char.charCodeAt(0)));
}

function encodeWithKeptBytes(text: string, encode: (part: string) => Buffer): Buffer {
  if (!hasKeptBytes(text)) return encode(text);
  // Latin-1 writes the low byte of each character, which is the byte that was kept.
  const parts = text.split(KEPT_BYTES).map((part, index) => (index % 2 ? Buffer.from(part, "latin1") : encode(part)));
  return Buffer.concat(parts);
}
