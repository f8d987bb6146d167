/** Ansible's parameters by module, each with our name for it. */
const SHARED = {
  ...{ path: "path", dest: "path", destfile: "path", name: "path", encoding: "encoding" },
  ...{ backup: "backup", validate: "validate", unsafe_writes: "unsafeWrites" },
  ...{ owner: "owner", group: "group", mode: "mode", attributes: "attributes", attr: "attributes" },
  ...{ seuser: "seUser", serole: "seRole", setype: "seType", selevel: "seLevel" },
};
const PLACED = { state: "state", create: "create", insertafter: "insertAfter", insertbefore: "insertBefore" };

export const PARAMETERS = {
  lineinfile: {
    ...SHARED,
    ...PLACED,
    ...{ line: "line", value: "line", regexp: "regexp", regex: "regexp", search_string: "searchString" },
    ...{ backrefs: "backrefs", firstmatch: "firstMatch" },
  },
  blockinfile: {
    ...SHARED,
    ...PLACED,
    ...{ block: "block", content: "block", marker: "marker", marker_begin: "markerBegin", marker_end: "markerEnd" },
    ...{ prepend_newline: "prependNewline", append_newline: "appendNewline" },
  },
  replace: { ...SHARED, regexp: "regexp", replace: "replace", after: "after", before: "before" },
};

export type Module = keyof typeof PARAMETERS;

export const FLAGS = [
  "backup",
  "unsafeWrites",
  "create",
  "backrefs",
  "firstMatch",
  "prependNewline",
  "appendNewline",
  "become",
];
