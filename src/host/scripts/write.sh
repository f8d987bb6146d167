# shellcheck shell=sh
# Gets the new content ready, under the lock and in a private folder. Nothing here touches the file: commit.sh does.

op_write() {
  received='' conflict='' marker='' journalled=''
  if ! lock_for_write; then
    :
  elif [ -d "$journal" ]; then
    conflict=yes
  elif receive && stage_copy "$@" && may_start; then
    ignore_signals
    commit
    heed_signals
  elif [ "$received" = yes ] && ! is_as_read; then
    conflict=yes
  fi
  [ -n "$received" ] || [ "$size" = 0 ] || head -c "$size" >/dev/null
  if [ -n "$conflict" ]; then say conflict yes; fi
  # After a conflict the lock stays, so that the next attempt cannot lose the race again.
  if [ -n "$conflict" ] && [ -z "$marker" ]; then clean_up; else unlock; fi
  settle_folders
  [ "$received" != partly ] || hang_up
}

# The hidden files go beside the file. Only if it may be written in place can they go to a temporary folder.
lock_for_write() {
  make_folders || fault folder || return
  parent_of "$path"
  work_in "$parent"
  is_beside=yes
  take_lock
  case $? in 0) return 0 ;; 1) return 1 ;; esac
  [ -n "$old_stat" ] && [ -n "$unsafe$in_place" ] && [ "$action" != remove ] || fault folder || return
  in_place=yes is_beside=''
  # /var/tmp outlives a restart, and a journal must.
  for folder in ${TMPDIR:+"$TMPDIR"} /var/tmp /tmp; do
    work_in "$folder"
    if [ -e "$journal" ] && [ ! -O "$journal" ]; then continue; fi
    take_lock
    case $? in 0) return 0 ;; 1) return 1 ;; esac
  done
  fault folder
}

# The mode keeps others out even where a default ACL overrides the umask. Some file systems refuse it.
make_private_folder() {
  [ -z "$private" ] || return 0
  private=$stem-$id.folder~
  mkdir -m 700 -- "$private" 2>/dev/null || { rmdir -- "$private" 2>/dev/null; mkdir -- "$private"; } || return
  [ -z "$old_stat" ] || drop_inherited_acl "$private"
  # A new file takes its group from a setgid folder.
  [ -n "$old_stat" ] || [ ! -g "$work/" ] || [ -g "$private" ] || chmod -- g+s "$private" || :
}

receive() {
  if [ "$action" = replace ]; then
    copy=$stem-$id.folder~/new$suffix
    # Made with the mode that it is to have, as far as a umask can, for file systems that refuse chmod.
    make_private_folder && create_new "$copy" "$(printf %o $((0177 & ~0${mode:-${old_mode:-$usual_mode}})))" ||
      fault write || return
    received=partly
    [ "$size" = 0 ] || head -c "$size" >>"$copy" || fault write || return
  fi
  received=yes
  start_beating
}

# What is left of the upload must not be read as requests.
hang_up() {
  say closing yes
  field end
  cat >/dev/null
  exit
}

stage_copy() {
  [ "$action" = replace ] || return 0
  # A cut upload looks like a normal end of input, so the checksum decides.
  has_sum "$copy" "$new_sum" || fault upload || return
  [ -z "$old_stat" ] || [ -w "$path" ] || [ -O "$path" ] || [ -n "$frozen" ] || fault read-only || return
  dress_copy || return
  [ $# = 0 ] || validate_beside "$@" || return
  flush "$copy" || fault write
}

# A copy that cannot be made to look like the file is only the source for a write in place, and is closed to others.
dress_copy() {
  if [ -z "$old_stat" ]; then
    [ -n "$mode" ] || set_attributes "$copy" '' "$usual_mode" '' 2>/dev/null
  else
    carry_attributes "$copy"
    case $? in
      0) ;;
      2) undress_copy && return ;;
      *) { [ -n "$unsafe$in_place" ] && undress_copy; } || fault foreign; return ;;
    esac
  fi
  set_attributes "$copy" "$owner" "$mode" "$label" || { [ -n "$in_place" ] && undress_copy; } || fault attributes
}

undress_copy() {
  in_place=yes
  chmod -- 600 "$copy" 2>/dev/null || :
}

# Checkers look for included files relative to the one that they are given, so the copy visits the file's folder.
validate_beside() {
  [ -n "$is_beside" ] || { validate "$@"; return; }
  copy=$stem-$id$suffix
  mv -- "$private/new$suffix" "$copy" || fault write || return
  validate "$@" || return
  mv -- "$copy" "$private/new$suffix" || fault write || return
  copy=$private/new$suffix
}

# A client that guards its login must know whether a cut came before the change, or may have come from it.
may_start() {
  [ -z "$ask" ] || client_agrees start "$QUIET_SECONDS" || { conflict=yes && false; }
}

is_as_read() {
  if [ -z "$old_stat" ]; then
    [ ! -e "$path" ] && [ ! -L "$path" ]
  elif [ -z "$journalled" ]; then
    has_sum "$path" "$sum" && [ "$(status "$path")" = "$old_stat" ]
  else
    # Our own link and flags have changed the rest of the status, which FUSE and NFS show only later.
    # shellcheck disable=SC2254
    has_sum "$path" "$sum" && case $old_stat in $(lasting_status "$path")) ;; *) false ;; esac
  fi 2>/dev/null && holds_lock
}
