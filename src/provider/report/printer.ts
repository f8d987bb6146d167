const COLOURS: Readonly<Record<string, string>> = { "+": "fg 2", "-": "fg 1", "@": "fg 6" };

/** Prints under the stack's Diagnostics. Colours are Pulumi's own marks, so they obey `--color`. */
export class Printer {
  private readonly said = new Set<string>();

  constructor(private readonly write: (text: string) => void) {}

  /** With --refresh, the drift that a refresh has printed is not printed again. */
  diff(label: string, lines: readonly string[], drift?: "drifted"): void {
    const topic = [label, ...lines].join("\n");
    if (lines.length === 0 || (drift ? !this.isNew(topic) : this.said.delete(topic))) return;
    const heading = drift ? `${label} has drifted; up would do this:` : label;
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

  /** True the first time that it is asked about a topic. */
  isNew(topic: string): boolean {
    return !this.said.has(topic) && Boolean(this.said.add(topic));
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
