# shellcheck shell=sh

# Hooks get the umask and the locale that the user has, not the ones that these scripts need.
restore_environment() {
  umask "$usual_umask"
  LC_ALL=$usual_locale
  [ -n "$LC_ALL" ] || unset LC_ALL
}

# run_hook NAME COMMAND...: reports its exit status and the end of its output. That goes through a file, because a
# daemon that the hook starts would hold a pipe open.
run_hook() {
  hook=$1
  shift
  field log
  create_new "$hidden.out~" 077 2>/dev/null && transcript=$hidden.out~ || transcript=/dev/null
  (restore_environment && limited "$@") >>"$transcript" 2>&1
  result=$?
  say "$hook-status" "$result"
  field "$hook-output"
  tail -c 4000 -- "$transcript"
  field log
  rm -f -- "$hidden.out~"
  return "$result"
}

# The command goes to its shell through a pipe, which keeps it out of the process list.
run_after() {
  # shellcheck disable=SC2016
  [ -z "$after" ] || printf '%s\n' "$after" | run_hook "$1" sh -c 'eval "$(cat)"'
}

# Lets the client try a fresh login. Silence and a cut connection both mean no.
is_approved() {
  [ -n "$ask" ] || return 0
  say ask ''
  field end
  verdict=$(timeout $((seconds + 10)) head -n 1)
  field log
  [ "$verdict" = keep ]
}
