# shellcheck shell=sh
# The scripts in this folder are joined and sent to `sh` on its standard input, with `serve MARK` as the last line.
# The shell then answers one request at a time on that same input, so no value is ever parsed as shell code.
#
# A request is MARK, one NAME=VALUE line for each argument, an empty line, and for a write the new content.
# A reply is a series of fields, each a line "MARK NAME" and then any bytes, up to the field "end".

NEWLINE='
'

# Starts a field of the reply. Whatever is printed next, errors included, is its value.
field() {
  printf '\n%s %s\n' "$mark" "$1"
}

say() {
  printf '\n%s %s\n%s\n%s log\n' "$mark" "$1" "$2" "$mark"
}

# Names what went wrong. The tools' own words are in the "log" fields.
fault() {
  say fault "$1"
  return 1
}

has() {
  command -v "$1" >/dev/null 2>&1
}

# Puts a command's output in $output, less the one newline that ends it: a file name may end in others.
capture() {
  output=$("$@" && echo .) || return
  output=${output%"$NEWLINE."}
}

# Runs a command for at most $seconds, then kills it with all that it started. BusyBox's timeout kills only the command.
limited() {
  { $setsid timeout -s KILL "$seconds" "$@" <&3 3<&- & } 3<&0
  child=$!
  wait "$child" 2>/dev/null && return
  result=$?
  [ "$result" != 137 ] || kill -9 "-$child" 2>/dev/null
  return "$result"
}

# Reads one request and runs it. The words of a validate command collect in "$@".
next_request() {
  IFS= read -r line && [ "$line" = "$mark" ] || return
  clear_arguments
  while IFS= read -r line || return 1; [ -n "$line" ]; do
    name=${line%%=*} output=${line#*=}
    case $output in *\\*) capture printf '%b\n' "$output" ;; esac
    case $name in
      word) set -- "$@" "$output" ;;
      *[!a-z_]*) return 1 ;;
      *) eval "$name=\$output" ;;
    esac
  done
  field log
  case $op in
    read) op_read ;;
    lookup) op_lookup ;;
    write) op_write "$@" ;;
    unlock) unlock ;;
    prune) op_prune ;;
  esac
  field end
}

greet() {
  say home "$HOME"
  say umask "$usual_umask"
  say selinux "$selinux"
  field machine
  cat /etc/machine-id 2>/dev/null
  # Equal for two sessions that see the same files.
  field view
  cat /proc/sys/kernel/random/boot_id 2>/dev/null && uname -n && readlink /proc/self/ns/mnt 2>/dev/null
  field missing
  for tool in cat head stat readlink sha256sum cp mv rm timeout; do has "$tool" || echo "$tool"; done
  field end
}

serve() {
  mark=$1
  uid=$(id -u) usual_umask=$(umask) usual_locale=${LC_ALL-}
  export LC_ALL=C
  umask 077
  setsid='' selinux='' held=''
  has setsid && setsid=setsid
  has selinuxenabled && selinuxenabled && selinux=on
  [ ! -e /sys/fs/selinux/enforce ] || selinux=on
  clear_arguments
  # The second cat takes over when the connection is cut, so that a write in progress is never killed for printing.
  {
    trap 'clean_up; unlock' EXIT
    trap exit HUP INT TERM
    greet
    while next_request; do :; done
  } 2>&1 | { cat || cat >/dev/null; } 2>/dev/null
  exit
}
