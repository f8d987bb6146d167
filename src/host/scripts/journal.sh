# shellcheck shell=sh
# A journal is a write's private folder under a fixed name. It holds `old`, the new content, and `record`: the request,
# and then notes in the same form. While the record is there the write does not count, and any run can roll it back.
#
# $stage says what the file may be: empty, untouched but for its flags; "begun", whole, old or new; "torn", a mix.

open_journal() {
  make_private_folder && printf %s "$request" >"$private/record" && mv -- "$private" "$journal" || return
  is_own_journal || return
  journalled=yes private='' copy=$journal/new$suffix
}

# A journal names a command to run, so it counts only if it has the owner that our own lock was given.
is_own_journal() {
  # shellcheck disable=SC2046
  set -- $(stat_as %u %u "$lock" "$journal" "$journal/record" 2>/dev/null)
  [ $# = 3 ] && [ "$1" = "$2" ] && [ "$1" = "$3" ] && [ ! -L "$journal" ]
}

note() {
  [ -z "$journalled" ] || printf '%s\n' "$@" >>"$journal/record"
}

# reach STAGE. It is on the disk, with the way back, before the file changes.
reach() {
  stage=$1
  [ -n "$journalled" ] || return 0
  note "in_place=$in_place" "stage=$1" || return
  set -- "$journal/record"
  [ ! -f "$journal/old" ] || [ ! -r "$journal/old" ] || set -- "$@" "$journal/old"
  flush "$@" && sync_folders "$journal"
}

# Not every file system can sync a folder.
sync_folders() {
  flush "$@" "$work/" 2>/dev/null || :
}

# The record goes first and alone, so that no record is ever without its `old`.
close_journal() {
  [ -n "$journalled" ] || return 0
  holds_lock || return
  sync_folders
  rm -f -- "$journal/record" || [ ! -e "$journal/record" ] || return
  journalled=''
  rm -rf -- "$journal" || :
}

# Puts the record's values in place of the request's. A last line without its newline was never finished.
load_journal() {
  set -- "$path" "$seconds" "$limit"
  clear_arguments
  while IFS= read -r line; do
    if decode "$line"; then eval "$name=\$output"; fi
  done <"$journal/record"
  journalled=yes
  [ "$path" = "$1" ] && seconds=$2 limit=$3
}

is_old() {
  if [ -z "$old_stat" ]; then [ ! -e "$path" ]; else has_sum "$path" "$sum"; fi 2>/dev/null
}

is_new() {
  if [ "$action" = remove ]; then [ ! -e "$path" ]; else has_sum "$path" "$new_sum"; fi 2>/dev/null
}

# Prints "ours" if the file holds nobody else's work, "overtaken" if it does, and "torn" if that cannot be told here.
judge() {
  if [ -z "$stage" ] || [ "$action" = attributes ] || is_old || is_new; then
    echo ours
  elif [ "$stage" = torn ] && [ -f "$path" ]; then
    echo torn
  else
    echo overtaken
  fi
}

# Gives the file its old content and attributes. It can be interrupted, and run again.
roll_back() {
  put_back && restore_flags "$old_flags" && drop_backup && return
  say stranded "$journal"
  return 1
}

put_back() {
  [ -n "$stage" ] || return 0
  [ ! -e "$path" ] || set_flags '' "$flags" 2>/dev/null
  if [ -z "$old_stat" ]; then
    rm -f -- "$path"
  elif [ -z "$in_place" ]; then
    # Nothing is to be done if `old` has been put back already, or the file was never replaced.
    # shellcheck disable=SC3013
    [ ! -f "$journal/old" ] || [ "$journal/old" -ef "$path" ] || { is_old && [ -f "$copy" ]; } ||
      mv -f -- "$journal/old" "$path"
  elif [ -e "$path" ]; then
    [ "$action" = attributes ] || is_old ||
      { has_sum "$journal/old" "$sum" && { reach torn || :; } && overwrite "$journal/old" "$sum" "$old_mode"; } || return
    set_attributes "$path" "${owner:+$old_owner}" "$old_mode" "$old_label"
  fi
}
