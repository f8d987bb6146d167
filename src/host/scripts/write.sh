# shellcheck shell=sh
# A write either completes or leaves the old file, and leaves no hidden file either way.
# The hidden files are $copy (the new content), $hidden.old~ (the way back) and the lock.

op_write() {
  received='' conflict='' kept_old=''
  if prepare && receive && take_lock "$work/$lock" && stage "$@" && is_unchanged; then
    # From here on, a signal must not stop the hook or the way back.
    trap : HUP INT TERM
    commit && keep_backup
    trap exit HUP INT TERM
  elif [ "$received" = yes ] && [ -n "$held" ] && ! is_unchanged; then
    conflict=yes
  fi
  [ -n "$received" ] || head -c "$size" >/dev/null
  # After a conflict the lock stays, so that the next attempt cannot lose the race again.
  if [ -n "$conflict" ]; then
    say conflict yes
    clean_up
  else
    clean_up
    unlock
  fi
  [ -z "${made_folders-}" ] || [ -e "$path" ] || op_prune
  made_folders=''
  [ "$received" != partly ] || hang_up
}

# Chooses where the hidden files go: beside the file, unless it will be written in place anyway.
prepare() {
  parent_of "$path"
  if [ ! -d "$parent" ]; then
    made_folders=yes
    (umask "$usual_umask" && mkdir -p -- "$parent") || fault folder || return
  fi
  work_in "$parent" && return
  [ -n "$old_stat" ] && [ -n "$unsafe$in_place" ] && [ "$action" != remove ] || fault folder || return
  in_place=yes
  work_in "${TMPDIR:-/tmp}" || fault folder
}

work_in() {
  work=${1%/}
  hidden=$work/.lineinfile-$id-$attempt
  copy=$hidden$suffix
  # An earlier attempt's shell may still be waiting on a dead connection.
  [ "$attempt" = 0 ] || rm -f -- "$work/.lineinfile-$id-$((attempt - 1))$suffix"
  create_new "$copy" 077
}

# A cut upload looks like a normal end of input, so the checksum decides.
receive() {
  received=partly
  [ "$action" != replace ] || head -c "$size" >>"$copy" || fault write || return
  [ "$action" != replace ] || has_sum "$copy" "$new_sum" || fault upload || return
  received=yes
}

# What is left of the upload must not be read as requests.
hang_up() {
  say closing yes
  field end
  cat >/dev/null
  exit
}

stage() {
  if [ "$action" = replace ]; then
    [ -z "$old_stat" ] || [ -w "$path" ] || [ -O "$path" ] || [ -n "$frozen" ] || fault read-only || return
    dress_copy || return
    [ $# = 0 ] || validate "$@" || return
    sync -- "$copy" || fault write || return
  fi
  make_backup
}

dress_copy() {
  # While it still has the old mode or owner, the new content waits in a private folder.
  dressed=$copy
  if [ -n "$old_stat" ] && { [ -n "$owner" ] || [ "${mode:-$old_mode}" != "$old_mode" ]; }; then
    dressed=$hidden.dir~/copy
    { mkdir -- "$hidden.dir~" && mv -- "$copy" "$dressed"; } || fault write || return
  fi
  if [ -n "$old_stat" ] && ! carry_attributes "$dressed"; then
    [ -n "$unsafe$in_place" ] || fault foreign || return
    in_place=yes
  fi
  set_attributes "$dressed" "$owner" "$mode" "$label" || [ -n "$in_place" ] || fault attributes || return
  [ "$dressed" = "$copy" ] || mv -- "$dressed" "$copy" || fault write
}

validate() {
  for word do
    shift
    line=''
    while case $word in *%s*) ;; *) false ;; esac do
      line=$line${word%%"%s"*}$copy word=${word#*"%s"}
    done
    set -- "$@" "$line$word"
  done
  run_hook validate "$@" </dev/null || fault validate || return
  has_sum "$copy" "$new_sum" || fault validate-wrote
}

is_unchanged() {
  if [ -z "$old_stat" ]; then
    [ ! -e "$path" ] && [ ! -L "$path" ]
  else
    has_sum "$path" "$sum" && [ "$(status "$path")" = "$old_stat" ]
  fi 2>/dev/null && holds_lock
}

clean_up() {
  [ -z "${unkept_backup-}" ] || rm -f -- "$unkept_backup"
  if [ -n "${hidden-}" ]; then
    for leftover in "$copy" "$hidden.old~" "$hidden.dir~" "$hidden.out~"; do
      [ ! -e "$leftover" ] || rm -rf -- "$leftover"
    done
  fi
  unkept_backup='' hidden=''
}

# Removes the empty folders above $path, up to but not including $base.
op_prune() {
  parent_of "$path"
  while [ "$parent" != "$base" ] && { [ ! -e "$parent" ] || rmdir -- "$parent" 2>/dev/null; }; do
    parent_of "$parent"
  done
}
