/** FNV-1a, folded to 24 bits and never 0. Hashes are saved in state, so this must not change. */
export function hashLine(line: string): number {
  return hashPart(line, 0, line.length);
}

export function hashPart(text: string, start: number, end: number): number {
  let hash = 0x811c9dc5;
  for (let index = start; index < end; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return ((hash >>> 24) ^ (hash & 0xffffff)) + 1;
}
