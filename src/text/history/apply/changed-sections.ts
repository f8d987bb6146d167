// A line or a block knows no sections, and counts under whatever heading stands above it. So a step can change its meaning.
import { hashLine } from "../../content/hash";
import type { Layout } from "../layout/layout";
import { areEqual, isChanged, isLive, isMade, isScoped, type Member, type Place, textDue } from "../layout/place";
import { EDGE, isFlatHeading, Outline, startsWithSetting } from "../record/outline";
import { deletedFormer } from "./deleted-spots";
import { repeats } from "./former-spots";
import { laterHeadingOf } from "./later-headings";
import { Section } from "./section";
import { type Active, isActive, type Step } from "./step";
import { changedSection, returnedAstray, type Warning } from "./warnings";

/** One edit's text, in its section before a step, if it had a spot, and after it. */
interface Passage {
  member: Active;
  then: Section | undefined;
  now: Section;
}

/** Warns for each of `members` whose text a step has left under another heading, unless it is there with its anchor. */
export function changedSections(before: Layout, after: Layout, members: readonly Member[], step: Step): Warning[] {
  if (before.lines === after.lines && !before.places.some(({ vacancy }) => vacancy)) return [];
  const { isQuiet, isOnlyNew, returned } = turnoverOf(before, after, step);
  const plain = new Map(members.filter(isPlain).map((member) => [member.key, member]));
  const earlier = new Map(before.places.map((place) => [place.ids[0], place]));

  const warningOf = (member: Active, place: Place): Warning | undefined => {
    // The text of a replaced resource is known only by its lines.
    const text = textDue(after.lines, place);
    const isFormer = (one: Place) =>
      isMade(one) &&
      one.length > 0 &&
      areEqual(textDue(before.lines, one), text) &&
      ![...step.members, ...step.leaving].some(({ key }) => one.uses.has(key));
    const was = earlier.get(place.ids[0]) ?? (isMade(place) ? before.places.find(isFormer) : undefined);
    const hadSpot = was !== undefined && (was.length > 0 || was.vacancy !== undefined);
    const isWritten = place.step === step && (was ? was.length === 0 : isMade(place));
    const former = isWritten ? repairedBy(before, member, step) : undefined;
    if (was?.uses.get(member.key)?.isMisplaced || !(former || hadSpot)) return undefined;

    const passage = { member, then: hadSpot ? new Section(before, was) : undefined, now: new Section(after, place) };
    // Where a deleted text stood is a guess, so the record has the last word.
    const { headings: saved } = former ?? member;
    const isBack = (hash: number) => returned.has(hash);
    const isInDoubt = saved && (former ?? (returned.size > 0 && [...saved, ...passage.now.hashes].some(isBack)));
    if (isInDoubt && isAstray(passage, saved)) return (former ? returnedAstray : changedSection)(member);
    // A line of the original is at home under the original's headings.
    const isDue = isMade(place) || (passage.now.isAdded && isChanged(after.lines, place));
    if (!isDue || !hasMoved(passage, former !== undefined)) return undefined;
    const isDelete = step.subjects.size === 0;
    return (isDelete && place.isFresh ? laterHeadingOf(passage.now, member, step) : undefined) ?? remarkOn(passage);
  };
  const warnings = new Map<Member, Warning | undefined>();
  // An edit may have thousands of lines. Its first in each section stands for the rest.
  const judged = new Set<string>();
  for (const place of after.places) {
    // A deleted text that a new heading comes to stand above is judged if it returns.
    const isDue = place.vacancy ? !isQuiet && !isOnlyNew : !isQuiet || place.step === step;
    if (!isDue || !startsWithSetting(textDue(after.lines, place))) continue;
    for (const [key, { role }] of place.uses) {
      const member = role === "wrote" || (role === "would" && place.vacancy) ? plain.get(key) : undefined;
      if (!member || warnings.get(member)) continue;
      const spot = `${Outline.of(after.lines).sectionRange(place.at).start} ${key}`;
      if (!judged.has(spot)) warnings.set(member, warningOf(member, place));
      judged.add(spot);
    }
  }
  return [...warnings.values()].filter((warning) => warning !== undefined);
}

function isPlain(member: Member): member is Active {
  const { edit } = member;
  // A block that starts with a heading is at home anywhere.
  const isHeaded = edit?.marker !== undefined && !startsWithSetting(edit.literal ?? []);
  return isActive(member) && !isScoped(edit) && !member.edit.rewrites && !isHeaded;
}

/** The edit whose deleted text a member writes again: itself, or one that it succeeds. */
function repairedBy(before: Layout, member: Active, step: Step): Member | undefined {
  // A record has no mark for a line that another resource had kept.
  const isOwn =
    step.repairing.has(member.key) ||
    member.headings?.length === 0 ||
    before.hasLost(member) ||
    before.places.some(({ uses, vacancy }) => vacancy && uses.has(member.key));
  const hasLostIt = (one: Member) => repeats(member.edit, one.edit) && before.hasLost(one);
  return isOwn ? member : (deletedFormer(before, member, step) ?? step.unmet.find(hasLostIt));
}

/** Whether the text is under none of the headings that its record has. That may be older than its last move. */
function isAstray({ member, then, now }: Passage, saved: readonly number[]): boolean {
  if ((saved.length > 0 ? saved : [EDGE]).some((hash) => now.hashes.includes(hash))) return false;
  if (!then) return saved.length > 0 || !now.isHomeOf(member.edit);
  const isOutlived = saved.every((hash) => now.countOf(hash) === 0);
  return then.name !== now.name || !(isOutlived || now.isHomeOf(member.edit));
}

function hasMoved({ member: { edit }, then, now }: Passage, isRepair: boolean): boolean {
  if (!then || (then.isBroughtBy(edit) && now.isBroughtBy(edit))) return false;
  // A heading of ours has gone from above the anchor, or the file's own has only been rewritten.
  if (!isRepair && now.isHomeOf(edit) && (then.isAdded || then.number === now.number)) return false;
  const keepsAnchor = now.hasAnchorOf(edit) || !then.hasAnchorOf(edit);
  return !then.isLike(now) && !(then.name === now.name && then.isUnique && now.isUnique && keepsAnchor);
}

/** With no anchor there and no indent, nothing says that a text was meant for the heading that it happened to follow. */
function remarkOn({ member, then, now }: Passage): Warning {
  const hasGone = then?.heading !== undefined && now.countOf(hashLine(then.heading)) === 0;
  const isByChance =
    then && (then.isAdded || hasGone) && !then.hasAnchorOf(member.edit) && !/^\s/.test(now.own.find(isLive) ?? "");
  return { ...changedSection(member), ...(isByChance && { isNote: true }) };
}

/** What a step has done to the headings in the places of a file. */
function turnoverOf(before: Layout, after: Layout, step: Step) {
  const [had, has] = [headingsIn(before), headingsIn(after)];
  const hashesOf = (headings: typeof had) => headings.map(({ hash }) => hash);
  const written = new Set(hashesOf(has.filter(({ place }) => place.step === step && place.length > 0)));
  const left = new Set(hashesOf(has));
  const tallyOf = ({ lines, places }: Layout, headings: typeof had) => {
    const covering = places.filter((place) => place.old.lines.some(isFlatHeading) && isChanged(lines, place));
    return JSON.stringify([hashesOf(headings), covering.map(({ old }) => old.lines)]);
  };
  return {
    /** None is written, goes or returns, so all text that stays keeps its section. */
    isQuiet: written.size === 0 && tallyOf(before, had) === tallyOf(after, has),
    /** Some are written, and none goes. */
    isOnlyNew: written.size > 0 && had.every(({ hash }) => left.has(hash)),
    /** The hashes of those that someone had deleted, and that are back. */
    returned: new Set(hashesOf(had.filter(({ place, hash }) => place.vacancy && written.has(hash)))),
  };
}

function headingsIn({ lines, places }: Layout): { place: Place; hash: number }[] {
  const headings = [];
  for (const place of places)
    for (const line of textDue(lines, place)) if (isFlatHeading(line)) headings.push({ place, hash: hashLine(line) });
  return headings;
}
