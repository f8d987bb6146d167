# shellcheck shell=sh
# The part of a write that touches the file itself. It runs under the lock.

commit() {
  set_flags '' "$frozen" || fault flags || return
  if ! swap; then
    set_flags "$frozen" ''
    return 1
  fi
  if [ "$action" != remove ] && ! set_flags "$flags" "$flags_off"; then
    go_back
    fault flags
  elif ! run_after after && [ -z "$final" ]; then
    retreat after
  elif ! is_approved; then
    retreat login
  else
    say written yes
    report
  fi
}

swap() {
  if [ -n "$in_place" ]; then
    write_in_place
    return
  fi
  if [ -n "$old_stat" ] && [ -n "$after$ask$flags" ]; then
    ln -- "$path" "$hidden.old~" 2>/dev/null || cp -p -- "$path" "$hidden.old~" || fault write || return
    kept_old=yes
  fi
  if [ "$action" = remove ]; then
    rm -f -- "$path" || fault folder
  elif ! mv -f -- "$copy" "$path"; then
    [ -n "$unsafe" ] && [ -n "$old_stat" ] || fault rename || return
    [ -z "$kept_old" ] || rm -f -- "$hidden.old~"
    in_place=yes
    write_in_place
  fi
}

write_in_place() {
  if [ "$action" = replace ]; then
    create_new "$hidden.old~" 077 && cat -- "$path" >>"$hidden.old~" && sync -- "$hidden.old~" || fault write || return
  fi
  set_attributes "$path" "$owner" "$mode" "$label" || { go_back; fault attributes; } || return
  [ "$action" != replace ] || overwrite "$copy" "${mode:-$old_mode}" || { go_back; fault write; }
}

# overwrite SOURCE MODE. Cutting to length comes last, so the file keeps the blocks that the way back needs.
overwrite() {
  [ -w "$path" ] || chmod u+w -- "$path" || return
  cat -- "$1" 1<>"$path" && truncate -s "$(stat -c %s -- "$1")" -- "$path" && sync -- "$path"
  result=$?
  # Writing clears setuid and setgid for anyone but root.
  set_attributes "$path" '' "$2" '' && return "$result"
}

# Puts the old file back, and runs the hook again for it. If someone has written since, only the client can do that.
retreat() {
  if [ "$action" = remove ]; then [ ! -e "$path" ]; else has_sum "$path" "$new_sum" 2>/dev/null; fi || {
    say overtaken yes
    fault "$1"
    return
  }
  go_back && run_after again
  fault "$1"
}

go_back() {
  [ "$action" = remove ] || [ -z "$flags" ] || set_flags '' "$flags" 2>/dev/null
  if [ -z "$old_stat" ]; then
    rm -f -- "$path"
  elif [ -z "$in_place" ]; then
    mv -f -- "$hidden.old~" "$path"
  else
    { [ "$action" != replace ] || has_sum "$path" "$sum" || overwrite "$hidden.old~" "$old_mode"; } &&
      set_attributes "$path" "${owner:+$old_owner}" "$old_mode" "$old_label"
  fi && set_flags "$old_flags" '' && return
  # The only copy of the old content is worth more than a tidy folder.
  say stranded "$hidden.old~"
  rm -f -- "$copy"
  hidden=''
  return 1
}

# Reports the file as it is now. A hook may have changed it again.
report() {
  if [ -n "$after" ]; then
    say described yes
    describe "$new_sum"
  elif [ "$action" != remove ]; then
    field stat
    status "$path"
    field log
    if [ -z "$old_stat" ] || [ -n "$flags$flags_off$selinux" ]; then describe_extras; fi
  fi
}
