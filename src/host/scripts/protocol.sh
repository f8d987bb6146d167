# shellcheck shell=sh
# The scripts in this folder are joined and sent to `sh` on its standard input, with `serve MARK` as the last line.
# The shell then answers one request at a time on that same input, so no value is ever parsed as shell code.
#
# A request is MARK, one NAME=VALUE line for each argument, an empty line, and for a write the new content.
# A reply is a series of fields, each a line "MARK NAME" and then any bytes, up to the field "end".

NEWLINE='
'
TOOLS='cat chmod chown cp head id mkdir mv readlink rm rmdir sleep stat sync tail'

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

# client_agrees QUESTION SECONDS. Silence and a cut connection both mean no.
client_agrees() {
  say ask "$1"
  field end
  answer=$(
    { { read -r line <&3 && echo "$line"; } & } 3<&0
    await "$!" "$2" 5>/dev/null
  )
  field log
  [ "$answer" = yes ]
}

# Reads one request and runs it. The words of a validate command collect in "$@", and the other lines in $request.
next_request() {
  IFS= read -r line && [ "$line" = "$mark" ] || return
  clear_arguments
  request=''
  while IFS= read -r line || return 1; [ -n "$line" ]; do
    decode "$line" || return
    case $name in
      word) set -- "$@" "$output" ;;
      *) eval "$name=\$output" && request=$request$line$NEWLINE ;;
    esac
  done
  field log
  case $op in
    read) op_read ;;
    lookup) op_lookup ;;
    write) op_write "$@" ;;
    recover) op_recover ;;
    unlock) unlock ;;
    prune) op_prune ;;
  esac
  field end
}

greet() {
  say home "$HOME"
  say umask "$usual_umask"
  say system "$system"
  say root "$root"
  say selinux "$selinux"
  birth_of $$
  say shell "$$ $birth"
  field machine
  machine_id 2>/dev/null
  field view
  instance 2>/dev/null
  field end
}

check_tools() {
  missing=''
  for tool in $TOOLS "${summer%% *}"; do has "$tool" || missing="$missing $tool"; done
  [ -n "$missing" ] || return 0
  say missing "$missing"
  field end
  return 1
}

serve() {
  mark=$1
  # The first redirection would make it a plain file.
  [ -e /dev/null ] || { say missing /dev/null && field end && exit; }
  probe_userland
  check_tools || exit
  usual_umask=$(umask) usual_locale=${LC_ALL-}
  export LC_ALL=C
  umask 077
  setsid='' selinux='' self='' held='' beater='' private=''
  has setsid && setsid=setsid
  has selinuxenabled && selinuxenabled && selinux=on
  [ ! -e /sys/fs/selinux/enforce ] || selinux=on
  clear_arguments
  # The second cat takes over when the connection is cut, so that a write in progress is never killed for printing.
  {
    trap 'unlock' EXIT
    heed_signals
    greet
    while next_request; do :; done
  } 2>&1 | { ignore_signals; cat || cat >/dev/null; } 2>/dev/null
  exit
}
