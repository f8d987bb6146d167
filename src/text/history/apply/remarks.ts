import type { Remark } from "../../edits/edit";
import type { Layout } from "../layout/layout";
import { isChanged, spanAt } from "../layout/place";
import { type Active, speaksUnchanged, type Step } from "./step";

/** Keeps what a subject has to say of `layout`. One that has changed nothing says only what always holds. */
export function noteRemarks(
  layout: Layout,
  member: Active,
  remarks: readonly Remark[],
  hasChanged: boolean,
  step: Step,
): void {
  const isAll = hasChanged || speaksUnchanged(member, step);
  if (!isAll && step.remarks.has(member.key)) return;
  const told = remarks.filter(({ isStanding }) => isAll || isStanding);
  step.remarks.set(
    member.key,
    told.map((remark) => withProviso(layout, remark, step)),
  );
}

/** Pulumi deletes last, and does not say beforehand what. So a remark's cause may be about to go. */
function withProviso({ lines, places }: Layout, remark: Remark, { unmet }: Step): Remark {
  const authorOf = (index: number) => {
    const place = spanAt(places, index);
    const users =
      place && isChanged(lines, place) ? unmet.filter(({ key, keeps }) => !keeps && place.uses.has(key)) : [];
    return users.length === place?.uses.size ? users[0]?.label : undefined;
  };
  const authors = (remark.about ?? []).map(authorOf);
  if (authors.length === 0 || authors.includes(undefined)) return remark;
  const names = [...new Set(authors)].join(" and ");
  return {
    ...remark,
    message: `${remark.message} If you have taken ${names} out of the program, ignore this: that text goes later in this run.`,
  };
}
