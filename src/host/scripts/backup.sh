# shellcheck shell=sh

make_backup() {
  [ -n "$backup" ] || return 0
  set -- "$backup$backup_time~"
  parent_of "$1"
  # cp makes a file with its source's mode, which a default ACL cannot widen as it can a redirection's. Where the file
  # system has fixed modes, chmod fails and nothing better is to be had.
  create_new "$journal/empty" 077 && mkdir -p -- "$parent" && [ ! -e "$1" ] && [ ! -L "$1" ] || return
  chmod -- 600 "$journal/empty" 2>/dev/null
  cp -- "$journal/empty" "$1" || [ -f "$1" ] || return
  drop_inherited_acl "$1"
  chmod -- 600 "$1" 2>/dev/null
  cat -- "$path" >>"$1" || return
  [ "$backup_mode" = 600 ] || chmod -- "$backup_mode" "$1" 2>/dev/null || :
}

drop_backup() {
  [ -z "$backup" ] || rm -f -- "$backup$backup_time~"
}

# The names sort by time, so the oldest come first.
thin_backups() {
  [ -n "$backup" ] || return 0
  set -- "$backup"????-??-??T??????.???Z~
  while [ $# -gt "${backup_keep:-$#}" ]; do
    rm -f -- "$1"
    shift
  done
}
