# shellcheck shell=sh

make_backup() {
  [ -n "$backup" ] || return 0
  parent_of "$backup"
  mkdir -p -- "$parent" && create_new "$backup$backup_time~" 077 || fault backup || return
  unkept_backup=$backup$backup_time~
  cat -- "$path" >>"$unkept_backup" || fault backup || return
  chmod -- "$backup_mode" "$unkept_backup" || fault backup
}

# The names sort by time, so the oldest come first.
keep_backup() {
  [ -n "${unkept_backup-}" ] || return 0
  unkept_backup=''
  set -- "$backup"????-??-??T??????.???Z~
  while [ $# -gt "${backup_keep:-$#}" ]; do
    rm -f -- "$1"
    shift
  done
}
