const OCTAL = /^(?:0o)?0*([0-7]{1,4})$/;
const CLAUSE = /^([ugoa]*)((?:[-+=](?:[ugo]|[rwxXst]*))+)$/;
const CLASSES: Readonly<Record<string, number>> = { u: 0o4700, g: 0o2070, o: 0o1007, a: 0o7777 };
const BITS: Readonly<Record<string, number>> = { r: 0o444, w: 0o222, x: 0o111, s: 0o6000, t: 0o1000 };
const SHIFTS: Readonly<Record<string, number>> = { u: 6, g: 3, o: 0 };

/** What is wrong with a `mode` option, if anything. */
export function modeProblem(mode: unknown): string | undefined {
  if (typeof mode === "number" && isForgottenOctal(mode)) {
    return `mode ${mode} looks like octal without its prefix. Write "0${mode}" or 0o${mode}.`;
  }
  const isValid =
    typeof mode === "number"
      ? Number.isInteger(mode) && mode >= 0 && mode <= 0o7777
      : typeof mode === "string" && (OCTAL.test(mode) || mode.split(",").every((clause) => CLAUSE.test(clause)));
  return isValid ? undefined : 'mode must be octal, such as "0644", or symbolic, such as "u=rw,g=r,o=".';
}

/** The mode that a valid option asks of a file that has `current`. */
export function resolveMode(mode: string | number, current: number, umask: number): number {
  if (typeof mode === "number") return mode;
  const octal = OCTAL.exec(mode)?.[1];
  if (octal) return parseInt(octal, 8);
  let result = current;
  for (const clause of mode.split(",")) {
    const [, who = "", actions = ""] = CLAUSE.exec(clause) ?? [];
    const classes = union(who || "a", (letter) => CLASSES[letter]);
    for (const [, operator, letters = ""] of actions.matchAll(/([-+=])([^-+=]*)/g)) {
      const bits = union(letters, (letter) => bitsOf(letter, result)) & classes & (who ? 0o7777 : ~umask);
      result = operator === "-" ? result & ~bits : (operator === "=" ? result & ~classes : result) | bits;
    }
  }
  return result;
}

function union(letters: string, valueOf: (letter: string) => number | undefined): number {
  return [...letters].reduce((all, letter) => all | (valueOf(letter) ?? 0), 0);
}

function bitsOf(letter: string, mode: number): number | undefined {
  const shift = SHIFTS[letter];
  if (shift !== undefined) return ((mode >> shift) & 7) * 0o111;
  return letter === "X" ? mode & 0o111 && 0o111 : BITS[letter];
}

/** 644 is, but 420, which is 0o644, is not. */
function isForgottenOctal(mode: number): boolean {
  if (!/^[0-7]{3,4}$/.test(String(mode)) || mode === 0o777) return false;
  return isUsual(parseInt(String(mode), 8)) || !isUsual(mode);
}

/** The owner can read, nobody can write without reading, and each class has no more rights than the one before. */
function isUsual(mode: number): boolean {
  const [user = 0, group = 0, other = 0] = [6, 3, 0].map((shift) => (mode >> shift) & 7);
  const writesBlind = [group, other].some((bits) => (bits & 6) === 2);
  return (user & 4) !== 0 && (group & ~user) === 0 && (other & ~group) === 0 && !writesBlind;
}
