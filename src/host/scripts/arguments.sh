# shellcheck shell=sh
# A journal holds a write's arguments, and a later release may have to roll it back. So their meanings must not change.

# Every argument that a request can carry. Unused ones are empty.
clear_arguments() {
  op='' path='' seconds=''

  # What names the hidden files of $path. read: the size limit, and the checksum of content that the client already has.
  key='' limit='' sum=''

  # lookup: "user", "group", "label" or "birth", and the name, path or process. prune: the folders below `base` go.
  what='' subject=''

  # write: "replace", "attributes" or "remove"; the content that follows; the file as it was read (with `sum`).
  action='' size='' new_sum='' old_stat='' old_owner='' old_mode='' old_label='' old_flags=''
  # The deepest folder that existed, a name for this attempt, and the file's suffix.
  base='' id='' suffix=''
  # Attributes to set, chattr flags to set and to clear, and those that block a write. A new file's mode if none is set.
  owner='' mode='' label='' flags='' flags_off='' frozen='' usual_mode=''
  # Whether to write in place, and whether that is allowed when a rename cannot work.
  in_place='' unsafe=''
  # The hook, whether to ask before keeping the write, and whether to keep it whatever the hook says.
  after='' ask='' final=''
  # The backup's path is $backup$backup_time~.
  backup='' backup_time='' backup_mode='' backup_keep=''

  # recover: whether to leave out the hook. `sum` is that of a torn file which may be overwritten.
  skip_hooks=''

  # Only in a journal: how far the write got, the hook's process, and an x for each time that a recovery ran the hook.
  stage='' hook_process='' reruns=''
}

# Reads one NAME=VALUE line into $name and $output.
decode() {
  name=${1%%=*} output=${1#*=}
  case $name in '' | *[!a-z_]*) return 1 ;; esac
  case $output in *\\*) capture printf '%b\n' "$output" ;; esac
}
