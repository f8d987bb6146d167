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
    keep_their_attributes && roll_back || fault write || return
  fi
  say recovered "$finding"
  # A hook that kills its shell every time must not wedge the file.
  if [ -n "$stage" ] && [ -n "$after" ] && [ -z "$2" ]; then
    if [ ${#reruns} -ge 2 ]; then
      say again-status lost
    elif note "reruns=x$reruns" && ! run_after again && [ "$finding" = overtaken ]; then
      # The refused content is still in the file, so every run must hear of it.
      note "reruns=$reruns"
      return
    fi
  fi
  close_journal || fault write
}

# An owner or mode that is neither the old one nor ours was set by someone since, and outlives the rollback.
keep_their_attributes() {
  [ -n "$stage" ] && [ -n "$old_stat" ] && [ -f "$path" ] || return 0
  find_attributes "$path" || return
  set -- "${found%:*}" "${found##*:}" "$old_owner $old_mode"
  case $1 in "$old_owner" | "$owner") ;; *) old_owner=$1 ;; esac
  # A write in place may have added u+w and cleared setuid.
  if [ -n "$in_place" ]; then mask=0577; else mask=07777; fi
  case $((0$2 & mask)) in $((0$old_mode & mask)) | $((0${mode:-$old_mode} & mask))) ;; *) old_mode=$2 ;; esac
  [ "$3" != "$old_owner $old_mode" ] || return 0
  note "old_owner=$old_owner" "old_mode=$old_mode"
  [ -n "$in_place" ] || [ ! -f "$journal/old" ] || set_attributes "$journal/old" "$old_owner" "$old_mode" ''
}

# A hook outlives the shell that started it, and may still be acting on the new content.
await_orphan() {
  IFS=' ' read -r pid born where <<END
$hook_process
END
  [ "$where" = "@$place" ] || return 0
  waited=0
  until has_ended "$pid" "$born"; do
    # Without its birth, it may be another process with that number.
    [ "$waited" -lt $((seconds * 1000)) ] || { [ "$born" = - ] || kill_tree "$pid" 2>/dev/null; return; }
    field log
    nap
  done
}
