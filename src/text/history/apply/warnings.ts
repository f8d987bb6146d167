import type { Change } from "../../content/lines";
import type { Remark } from "../../edits/edit";
import { lineNumbers, quote } from "../../error";
import type { Loss, Member, Place } from "../layout/place";

export interface Warning extends Remark {
  /** The file's text that it is about. It is as private as a diff. */
  text?: readonly string[];
  /** What stands before that text, if it is not what could not be put back. */
  caption?: string;
  /** It holds only while this resource's work is in the file. */
  whileStays?: string;
}

export function lost(all: readonly Loss[]): Warning[] {
  const [losses, strays] = [all.filter(({ stray, isBlank }) => !stray && !isBlank), all.filter(({ stray }) => stray)];
  if (losses.length > 0) {
    const message = `Someone has changed or removed what the edit wrote, or its place (${whereOf(losses)}), so that is left alone.`;
    const text = [...new Set(losses)].flatMap(({ old }) => old);
    return [{ message: strays.length > 0 ? `${message} ${strayed(strays)}` : message, text }];
  }
  if (strays.length === 0) return all.length > 0 ? [BLANK_STRAYED] : [];
  const message = `${strayed(strays)} If it is the edit's own, undo it by hand once the edit has gone.`;
  return [{ message, text: strays.flatMap(({ stray }) => stray?.line ?? []), caption: "It reads" }];
}

function strayed(strays: readonly Loss[]): string {
  const owners = [...new Set(strays.map(({ stray }) => stray?.owner))].join(" and ");
  return `A line like that of ${owners} is not in its place (${whereOf(strays)}). So it counts as someone else's, and outlives the edit.`;
}

function whereOf(losses: readonly Loss[]): string {
  return `${lineNumbers([...new Set(losses.map(({ at }) => at))].sort((a, b) => a - b))} of the original`;
}

export function forgotten(places: readonly Place[]): Warning[] {
  const message = "Only what the latest repair displaced is remembered, so what an earlier one did will stay.";
  return places.length > 0 ? [{ message, text: places.flatMap(({ old }) => old.lines) }] : [];
}

export function stillNeeded({ label, resource, keeps }: Member): Warning {
  const message = `Some of the text stays, because ${label} needs it.`;
  return keeps ? { message } : { message: `${message} It goes when that edit is taken back.`, whileStays: resource };
}

export function unfinished({ label }: Member): Warning {
  return { message: `This leaves ${label} with work to do. Run up again.` };
}

/** For work that the delete of a resource which may be leaving would do, or would make needless. */
export function perhapsUnfinished({ label }: Member): Warning {
  return { message: `This may leave ${label} with work to do. Run up again if a preview shows any.` };
}

export function leftOutAndParted({ label }: Member): Warning {
  return {
    message: `This run leaves ${label} out, and puts a heading above its line, which then counts in that section. Run up again, with it.`,
  };
}

export function keptInVain({ label }: Member): Warning {
  return {
    message: `What ${label} is to keep no longer holds after this, as when its line is now in another section. Check that line.`,
  };
}

const HOLD_IT = "To hold it in one, put it into the block whose heading it needs, or use a SettingInFile.";

export function changedSection({ label, turn }: Member): Warning {
  const proviso = turn === undefined ? "Unless this run also changes or drops that edit, check" : "Check";
  return {
    message: `Another heading stands above the text of ${label}, or none, so it may now count in another section. ${proviso} that text. ${HOLD_IT}`,
  };
}

export function returnedAstray({ label }: Member): Warning {
  return {
    message: `The text of ${label} had gone. The heading above it is not one that its record knows, so it may now count in another section. Check that text. ${HOLD_IT}`,
  };
}

export function underLaterHeading(text: Member, heading: Member): Warning {
  return {
    message: `The new text of ${text.label} stands under a heading of ${heading.label}, which is declared after it but was written first. So it counts in that section. If it is meant for the one above, give it an anchor there.`,
    isStanding: true,
  };
}

export function underSparedHeading(text: Member, heading: Member): Warning {
  return {
    message: `The new text of ${text.label} stands under a heading of ${heading.label}, which has left the program, but which this run may spare. Until that is deleted, the text counts in its section.`,
  };
}

export function takenForRename({ label }: Member): Warning {
  return {
    message: `This block is so like that of ${label} that it is taken for its new name. It stands in that one's place, and not at its anchor. If it is another block, check the order.`,
    isNote: true,
  };
}

export function mistakenHeir({ label }: Member): Warning {
  return {
    message: `${label} is so like this block that it was taken for its new name. It stands beside this one, and not at its anchor. If the order matters, declare it after this one. If it is in the file already, also run up --replace on it.`,
    isStanding: true,
  };
}

export function notInherited({ label }: Member): Warning {
  return {
    message: `The text is now managed by ${label}, whose record is of an older format, so the original is forgotten.`,
  };
}

export function takenOver(old: readonly string[]): Warning {
  const message =
    "The file already has a block with this marker, and other text. If another stack manages it, give each its own marker.";
  return { message, text: old.slice(1, -1) };
}

const BLANK_STRAYED: Warning = {
  message: "The blank line that the edit made is no longer beside its text. If it is still in the file, it stays.",
};

export const NO_WHOLE_LINE: Warning = {
  message: 'A replacement owns no whole line, so onDestroy: "remove" left it in place. "restore" takes it back.',
};

export const BARE_KEY: Warning = {
  message:
    'Someone has removed the other items, so nothing but the key is left, which some programs refuse or read as "all". Check that line.',
};

export const NARROWED: Warning = {
  message:
    "The line that the edit added stays, because someone has put items in it. It now allows only those, where the original had no limit. Check that line.",
};

export const LIST_PARTED: Warning = {
  message:
    "A heading has come above the list that had the edit's items, so those move. The list's other items now count in that section. Check them.",
};

export const HEADING_KEPT: Warning = {
  message:
    "The heading that the edit added stays, because someone, or a resource whose work is kept, has put settings below it, which would count in another section.",
};

export function displaced(from: NonNullable<Change["displacedFrom"]>): Warning {
  const where =
    from === "section"
      ? "where it may count in another section than its anchor. Put"
      : "and on the other side of the anchor, to stay in its section. If the order matters, put";
  return {
    message: `The anchor is inside another edit's text, so the new text goes outside that, ${where} it into that edit, or choose another anchor.`,
  };
}

export const HEADING_CHANGED: Warning = {
  message:
    "The update changes the last heading above the settings that follow the edit's text, so they now count in another section. Check those lines.",
};

export const SETTINGS_CAPTURED: Warning = {
  message:
    "A heading is back, so the settings that someone has put below it since now count in its section. Move them if they are meant for the section above.",
};

export const SETTINGS_MOVED: Warning = {
  message:
    "The edit's heading had taken in the file's own settings, and those have been changed or added to since. They now count in another section. Move any that were meant for the one that they had.",
};

export const RETURNED_BELOW: Warning = {
  message:
    "Someone had deleted the edit's text, and nothing tells whether the new settings near its place stood above or below it. It returns below them, so that they keep their section. Move any that were meant for its heading.",
};

export const ORDER_UNKNOWN: Warning = {
  message:
    "Someone had deleted the edit's text, and no record tells its order among the other texts that were added there. If the order matters, check it.",
};

export const KEPT_BESIDE_MATCH: Warning = {
  message:
    "The edit's work is to be kept, and it has added its own line, because a heading came above the file's. Both stay, and are in one section once that heading goes. Take out the one that you do not need.",
};

export const DOUBLED_KEY: Warning = {
  message: "The key's line is back, and someone has set the key again elsewhere. Make one line of the two.",
};

export const KEPT_UNDONE: Warning = {
  message:
    'An update takes the old edit back, so what that had removed or replaced returns in this write: onDestroy: "keep" and retainOnDelete cover only a delete. To keep it out, let an edit match it. If a later resource does so, the line is back only until that one\'s write.',
};

const SHOWN_LINES = 10;

export function wordsOf({ message, text = [], caption = "Not put back" }: Warning, mayShowText: boolean): string {
  if (!mayShowText || text.length === 0) return message;
  const more = text.length > SHOWN_LINES ? `, and ${text.length - SHOWN_LINES} more lines` : "";
  return `${message} ${caption}: ${text.slice(0, SHOWN_LINES).map(quote).join(", ")}${more}.`;
}
