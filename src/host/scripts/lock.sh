# shellcheck shell=sh
# A lock is a file, made exclusively, that holds "# PID SECONDS ID". It needs no flock, which BusyBox may lack.
# It is stale once its process has gone or its seconds are up. The client may have vanished without closing.

is_stale() {
  { read -r holder <"$1"; } 2>/dev/null || holder=''
  read_fields=${holder#\# }
  pid=${read_fields%% *} read_fields=${read_fields#* }
  lease=${read_fields%% *} stale_id=${read_fields#* }
  case $pid$lease in '' | *[!0-9]*) pid=$$ lease=$seconds stale_id='' ;; esac
  case $(kill -0 "$pid" 2>&1) in
    *'o such process'*) ;;
    *) made=$(stat -c %Y -- "$1" 2>/dev/null) && [ $(($(date +%s) - made)) -gt "$lease" ] || return ;;
  esac
  # Its holder may just have finished, and someone else taken it.
  { read -r again <"$1"; } 2>/dev/null || again=''
  [ "$again" = "$holder" ]
}

# Returns once the lock is free or stale.
wait_for_lock() {
  [ -e "$1" ] || return 0
  deadline=$(($(date +%s) + seconds))
  while [ -e "$1" ] && ! is_stale "$1"; do
    [ "$(date +%s)" -le "$deadline" ] || fault locked || return
    field log
    sleep 0.05 2>/dev/null || sleep 1
  done
}

take_lock() {
  holds_lock && [ "$held" = "$1" ] && return
  unlock
  misses=''
  until create_new "$1" 022 2>/dev/null; do
    if [ ! -e "$1" ]; then
      misses=x$misses
      [ ${#misses} -lt 20 ] || create_new "$1" 022 || fault lock || return
      [ ${#misses} -lt 20 ] || break
    elif ! wait_for_lock "$1"; then
      return 1
    elif [ -e "$1" ] && is_stale "$1"; then
      rm -f -- "$1" || fault locked || return
      case $stale_id in '' | *[!0-9a-f]*) ;; *) rm -rf -- "${1%/*}/.lineinfile-$stale_id-"* ;; esac
    fi
  done
  held=$1 held_as="# $$ $((seconds * 5 + 60)) $id"
  # On a full disk the lock stays empty, and still works.
  { echo "$held_as" >>"$1"; } 2>/dev/null || held_as=''
}

holds_lock() {
  [ -n "$held" ] && [ -e "$held" ] || return
  read -r again <"$held"
  [ "$again" = "$held_as" ]
}

unlock() {
  ! holds_lock || rm -f -- "$held"
  held=''
}

# Makes an empty file that did not exist, under the umask $2.
create_new() {
  umask "$2"
  set -C
  true >"$1"
  result=$?
  set +C
  umask 077
  return "$result"
}
