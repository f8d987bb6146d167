export type { BecomeOptions, SshConnection } from "./host/access";
export { type AnsibleArgs, fromAnsible } from "./resources/ansible/from-ansible";
export type { FileArgs } from "./resources/args";
export { BlockInFile, type BlockInFileArgs } from "./resources/block-in-file";
export { EditsInFile, type EditsInFileArgs, type NamedEdit } from "./resources/edits-in-file";
export { ItemInLine, type ItemInLineArgs } from "./resources/item-in-line";
export { LineInFile, type LineInFileArgs } from "./resources/line-in-file";
export { ReplaceInFile, type ReplaceInFileArgs } from "./resources/replace-in-file";
export { SettingInFile, type SettingInFileArgs } from "./resources/setting-in-file";
