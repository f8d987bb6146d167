const COLOURS: Readonly<Record<string, string>> = { "+": "fg 2", "-": "fg 1", "@": "fg 6" };

/** Prints under the stack's Diagnostics. Colours are Pulumi's own marks, so they obey `--color`. */
export class Printer {
  private readonly said = new Set<string>();

  constructor(private readonly write: (text: string) => void) {}

  diff(heading: string, lines: readonly string[]): void {
    if (lines.length === 0) return;
    const body = lines.map((line) => paint(COLOURS[line.charAt(0)], line));
    this.write(`${[paint("bold", heading), ...body].join("\n")}\n`);
  }

  note(label: string, message: string): void {
    this.write(`${paint("bold", label)}: ${defuse(message.replaceAll("\n", " "))}\n`);
  }

  warn(label: string, messages: readonly string[]): void {
    for (const message of messages) {
      this.write(`${paint("fg 3", "warning:")} ${defuse(`${label}: ${message.replaceAll("\n", " ")}`)}\n`);
    }
  }

  /** Warns unless it has already warned about `topic`. */
  warnOnce(topic: string, label: string, message: string): void {
    if (!this.said.has(topic)) this.warn(label, [message]);
    this.said.add(topic);
  }
}

/** Makes one line of text harmless: control characters, direction overrides and Pulumi's colour marks become visible. */
export function defuse(line: string): string {
  const escape = (char: string) => {
    const code = char.charCodeAt(0);
    // A lone surrogate stands for a byte that is not valid text.
    return code < 0x100 || code >= 0xd800
      ? `\\x${(code & 0xff).toString(16).padStart(2, "0")}`
      : `\\u${code.toString(16)}`;
  };
  return line.replace(/(?!\t)[\p{Cc}\p{Surrogate}\u2028-\u202e\u2066-\u2069]/gu, escape).replaceAll("<{%", "<{\\%");
}

function paint(colour: string | undefined, line: string): string {
  return colour ? `<{%${colour}%}>${defuse(line)}<{%reset%}>` : defuse(line);
}
