# shellcheck shell=sh
# The part of a write that touches the file. It ends with the new file and its hooks done, or with the old file.

commit() {
  hook_ran=''
  # A lone rename or removal happens or does not. Anything more needs a way back that outlives this shell.
  if [ -n "$in_place$unsafe$after$ask$old_flags$flags$backup" ]; then
    is_as_read || { conflict=yes && return; }
    open_journal || fault write || return
  fi
  if change && is_accepted && { close_journal || fault write; }; then
    thin_backups
    say written yes
    report
  elif [ -n "$journalled" ]; then
    retreat
  fi
}

change() {
  if [ -n "$journalled" ]; then
    set_flags '' "$frozen" || fault flags || return
    make_backup || fault backup || return
    keep_old || fault write || return
  fi
  if [ -n "$in_place" ]; then write_in_place; else swap; fi || return
  [ "$action" = remove ] || set_flags "$flags" "$flags_off" || fault flags
}

# A link keeps the old file whole, with all its attributes.
keep_old() {
  [ -n "$old_stat" ] && [ "$action" != attributes ] || return 0
  if [ -n "$in_place" ]; then
    rm -f -- "$journal/old" && cat -- "$path" >"$journal/old" || return
    has_sum "$journal/old" "$sum" || { conflict=yes && false; }
  else
    ln -- "$path" "$journal/old" 2>/dev/null || cp -p -- "$path" "$journal/old"
  fi
}

# begin STAGE: the last look before the file changes, at the copy too.
begin() {
  reach "$1" || fault write || return
  if [ "$action" = replace ] && ! has_sum "$copy" "$new_sum"; then
    if holds_lock; then fault upload; else conflict=yes; fi
  elif is_as_read; then
    return 0
  else
    conflict=yes
  fi
  reach ''
  return 1
}

swap() {
  begin begun || return
  if [ "$action" = remove ]; then
    rm -f -- "$path" || [ ! -e "$path" ] || fault folder
  elif ! mv -f -- "$copy" "$path" && ! has_sum "$path" "$new_sum" 2>/dev/null; then
    [ -n "$unsafe" ] && [ -n "$old_stat" ] || fault rename || return
    in_place=yes
    reach '' && keep_old || fault write || return
    write_in_place
  fi
}

write_in_place() {
  if [ "$action" = replace ]; then begin torn; else begin begun; fi || return
  set_attributes "$path" "$owner" "$mode" "$label" || fault attributes || return
  [ "$action" != replace ] || overwrite "$copy" "$new_sum" "${mode:-$old_mode}" || fault write
}

# overwrite SOURCE SUM MODE. Cutting to length comes last, so the file keeps the blocks that the way back needs.
overwrite() {
  [ -w "$path" ] || chmod -- u+w "$path" || return
  cat -- "$1" 1<>"$path" || return
  has_sum "$path" "$2" || { truncate -s "$(stat_as %s %z "$1")" -- "$path" 2>/dev/null && has_sum "$path" "$2"; } ||
    { cat -- "$1" >"$path" && has_sum "$path" "$2"; } || return
  # Writing clears setuid and setgid for anyone but root.
  flush "$path" && set_attributes "$path" '' "$3" '' && reach begun
}

is_accepted() {
  hook_ran=yes
  run_after after || [ -n "$final" ] || fault after || return
  [ -z "$ask" ] || client_agrees keep $((seconds + 10)) || fault login
}

# If someone has written since, only the client can take our change out. The journal stays until it has heard.
retreat() {
  if ! holds_lock; then
    # Whoever took the lock has the journal too.
    conflict=yes
  elif [ "$(judge)" = overtaken ]; then
    say overtaken yes
  elif roll_back; then
    [ -z "$hook_ran" ] || run_after again
    close_journal
  fi
}

# Reports the file as it is now. A hook may have changed it again.
report() {
  if [ -n "$after" ]; then
    describe "$new_sum"
  elif [ "$action" != remove ]; then
    field stat
    status "$path"
    field log
    if [ -z "$old_stat" ] || [ -n "$flags$flags_off$selinux" ]; then describe_extras; fi
  fi
}
