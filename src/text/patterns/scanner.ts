import { LineInFileError, quote } from "../error";

/** A cursor over a pattern, which also words the errors found in it. */
export class Scanner {
  private position = 0;

  constructor(
    private readonly source: string,
    private readonly option: string,
  ) {}

  get done(): boolean {
    return this.position >= this.source.length;
  }

  sees(text: string): boolean {
    return this.source.startsWith(text, this.position);
  }

  eat(text: string): boolean {
    const seen = this.sees(text);
    if (seen) this.position += text.length;
    return seen;
  }

  /** Consumes a match of `sticky` at the cursor, if there is one. */
  take(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.position;
    const match = sticky.exec(this.source);
    if (match) this.position = sticky.lastIndex;
    return match;
  }

  next(problemAtEnd: string): string {
    return this.take(/[^]/uy)?.[0] ?? this.invalid(problemAtEnd);
  }

  invalid(problem: string, cure = "Put a backslash before a character that is meant literally."): never {
    throw new LineInFileError(
      "INVALID_PATTERN",
      `${this.option} ${quote(this.source)} is not a valid Python regular expression: ${problem} ` +
        `(position ${this.position}). ${cure}`,
    );
  }

  unsupported(feature: string, cure: string): never {
    throw unsupported(this.option, this.source, feature, cure);
  }
}

export function unsupported(option: string, source: string, feature: string, cure: string): LineInFileError {
  return new LineInFileError(
    "UNSUPPORTED_PATTERN",
    `${option} ${quote(source)} uses ${feature}, which is not supported. ${cure}`,
  );
}
