// How a program changes over time. It is a list of edits, each a slot's version with a name and perhaps a group.
let names = 0;

export function programOf({ slots }, edits) {
  const program = {};
  for (const { slot, version, name, group } of edits) {
    const args = slots[slot].versions[version];
    if (group) (program[group] ??= { kind: "edits", edits: {} }).edits[name] = args;
    else program[name] = args;
  }
  return program;
}

/** The edits of a group stand together, where its first one does. */
export function programOrder(edits) {
  const turnOf = (edit) => edits.findIndex((one) => one === edit || (one.group && one.group === edit.group));
  return edits.toSorted((a, b) => turnOf(a) - turnOf(b));
}

/** Makes one to three changes, and keeps two to six edits. */
export function changeProgram(random, { slots }, before) {
  if (before.length === 0) names = 0;
  const versionOf = (slot) => random.below(slots[slot].versions.length);
  const groupOf = () => random.pick([undefined, undefined, undefined, "one", "two"]);
  const add = (edits) => {
    const slot = random.pick([...slots.keys()].filter((free) => !edits.some((edit) => edit.slot === free)));
    const edit = { slot, version: versionOf(slot), name: `e${names++}`, group: groupOf() };
    return edits.length < 6 ? edits.toSpliced(random.below(edits.length + 1), 0, edit) : edits;
  };
  const alter = (change) => (edits) => {
    const chosen = random.pick(edits);
    return edits.map((edit) => (edit === chosen ? { ...edit, ...change(edit) } : edit));
  };
  const update = alter(({ slot }) => ({ version: versionOf(slot) }));
  const rename = alter(() => ({ name: `e${names++}` }));
  const move = alter(() => ({ group: groupOf() }));
  const drop = (edits) => edits.toSpliced(random.below(edits.length), 1);

  let edits = before;
  for (let count = 1 + random.below(3); count > 0; count--) {
    while (edits.length < 2) edits = add(edits);
    edits = random.pick([add, add, add, update, update, update, drop, drop, rename, move, random.shuffle])(edits);
  }
  return edits;
}
