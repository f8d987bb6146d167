# shellcheck shell=sh
# Finds what an interrupted write has left, and rolls it back.

# Sets $work to the folder that has a lock or a journal of $path. In a temporary folder, only our own count.
find_traces() {
  parent_of "$path"
  work_in "$parent"
  if [ -f "$lock" ] || [ -d "$journal" ]; then return; fi
  for folder in ${TMPDIR:+"$TMPDIR"} /var/tmp /tmp; do
    work_in "$folder"
    if [ -O "$lock" ] || [ -O "$journal" ]; then return; fi
  done
  return 1
}

# Waits for a write that is under way, and reports one that was interrupted. It writes nothing.
report_interruption() {
  if find_traces; then
    holds_lock || await_lock || return
    if [ -f "$journal/record" ] || { [ -d "$journal" ] && [ ! -x "$journal" ]; }; then
      say journal "$journal"
      (describe_journal)
      return 0
    fi
    if { ! holds_lock && may_remove "$lock"; } || [ -d "$journal" ]; then say interrupted litter; fi
  fi
  find_marker
  [ -z "$marker" ] || say interrupted litter
}

# Adds the file as a rollback would leave it and, for a torn one, what was being written.
describe_journal() {
  if [ ! -O "$journal" ] || [ ! -O "$journal/record" ] || ! load_journal; then
    say interrupted unread
    return
  fi
  finding=$(judge)
  say interrupted "$finding"
  [ "$finding" != overtaken ] || return 0
  say former-stat "$old_stat"
  say former-flags "$old_flags"
  say former-label "$old_label"
  [ -z "$stage" ] || send former-content "$journal/old"
  [ "$finding" != torn ] || send intended "$journal/new$suffix"
}

# send FIELD FILE
send() {
  [ -f "$2" ] || return 0
  field "$1"
  head -c $((limit + 1)) -- "$2" 2>/dev/null
  field log
}

op_recover() {
  journalled=''
  if find_traces; then
    take_lock
    case $? in 0) ;; 1) return ;; *) fault lock || return ;; esac
    start_beating
    ignore_signals
    [ ! -d "$journal" ] || (replay_journal "$sum" "$skip_hooks")
    heed_signals
    unlock
  fi
  find_marker
  settle_folders
}

# replay_journal TORN_SUM SKIP_HOOKS
replay_journal() {
  say journal "$journal"
  if [ -x "$journal" ] && [ ! -e "$journal/record" ]; then
    rm -rf -- "$journal" || fault lock
    return
  fi
  if ! is_own_journal || ! load_journal; then
    say recovered foreign
    return
  fi
  copy=$journal/new$suffix
  await_orphan
  finding=$(judge)
  if [ "$finding" = overtaken ]; then
    restore_flags "$frozen"
  elif [ "$finding" = torn ] && ! has_sum "$path" "$1"; then
    say recovered damaged
    return
  else
    roll_back || fault write || return
  fi
  say recovered "$finding"
  # A hook that kills its shell every time must not wedge the file.
  if [ -n "$stage" ] && [ -n "$after" ] && [ -z "$2" ]; then
    if [ ${#reruns} -lt 2 ]; then note "reruns=x$reruns" && run_after again; else say again-status lost; fi
  fi
  close_journal || fault write
}

# A hook outlives the shell that started it, and may still be acting on the new content.
await_orphan() {
  IFS=' ' read -r pid born where <<END
$hook_process
END
  [ "$where" = "@$place" ] && [ "$born" != - ] || return 0
  waited=0
  until has_ended "$pid" "$born"; do
    [ "$waited" -lt $((seconds * 1000)) ] || { kill_tree "$pid" 2>/dev/null; return; }
    field log
    nap
  done
}
