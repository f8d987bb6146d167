# shellcheck shell=sh
# Every argument that a request can carry. Unused ones are empty.
clear_arguments() {
  op='' path='' seconds=''

  # read: the size limit, the checksum of content that the client already has, and the lock to wait for.
  limit='' sum='' lock=''

  # lookup: "user", "group" or "label", and the name or path. prune: the topmost folder to remove is `base`.
  what='' key=''

  # write: "replace", "attributes" or "remove"; the content that follows; the file as it was read (with `sum`).
  action='' size='' new_sum='' old_stat='' old_owner='' old_mode='' old_label='' old_flags=''
  # The deepest folder that existed, and a name and suffix for the hidden files.
  base='' id='' attempt='' suffix=''
  # Attributes to set, chattr flags to set and to clear, and those that block a write.
  owner='' mode='' label='' flags='' flags_off='' frozen=''
  # Whether to write in place, and whether that is allowed when a rename cannot work.
  in_place='' unsafe=''
  # The hook, whether to ask before keeping the write, and whether to keep it whatever the hook says.
  after='' ask='' final=''
  # The backup's path is $backup$backup_time~.
  backup='' backup_time='' backup_mode='' backup_keep=''
}
