const WORD = /(?:\\[^]|"(?:\\[^]|[^\\"])*"|'(?:\\[^]|[^\\'])*'|[^\s"'])+|(\S)/g;
const ESCAPE = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[\\'"abfnrtv])/g;
const LETTERS: Readonly<Record<string, string>> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

/** Reads Ansible's `path=/etc/hosts line='a b'` form. As there, escapes such as `\t` work inside any quotes. */
export function parseKeyValues(text: string): Record<string, string> {
  const entries = [...text.matchAll(WORD)].map(([word, strayQuote], index): [string, string] => {
    const [, key, value = ""] = /^(\w+)=([^]*)$/.exec(word) ?? [];
    if (strayQuote) throw new Error("fromAnsible: a quote is never closed in the key=value string.");
    if (!key)
      throw new Error(
        `fromAnsible: word ${index + 1} of the string is not key=value. Put quotes around a value with blanks.`,
      );
    return [key, (/^(["'])([^]*)\1$/.exec(value)?.[2] ?? value).replace(ESCAPE, decode)];
  });
  return Object.fromEntries(entries);
}

function decode(escape: string): string {
  const letter = escape.charAt(1);
  return escape.length > 2 ? String.fromCodePoint(parseInt(escape.slice(2), 16)) : (LETTERS[letter] ?? letter);
}
