# shellcheck shell=sh

# run_hook NAME COMMAND...: reports its exit status and the end of its output, none of which touches a disk.
run_hook() {
  hook=$1
  shift
  field "$hook-output"
  {
    result=$({ { (exec 4>&- && supervise "$@"); echo "$?" >&4; } 2>&1 | { exec >&5 4>&- 5>&- && collect; }; } 4>&1)
  } 5>&1
  say "$hook-status" "$result"
  [ "$result" = 0 ]
}

# Hooks get the signals, umask and locale that the user has, not the ones that these scripts need.
restore_environment() {
  default_signals
  umask "$usual_umask"
  LC_ALL=$usual_locale
  [ -n "$LC_ALL" ] || unset LC_ALL
}

# Prints the hook's process id, and then its output.
supervise() {
  {
    (
      restore_environment
      # shellcheck disable=SC2016
      exec $setsid sh -c 'echo "$$"; exec "$@"' sh "$@" <&3 3<&- 5>&-
    ) &
  } 3<&0
  await "$!" "$seconds"
}

# A daemon that the hook starts holds the pipe open. So reading stops soon after the hook has ended, and the rest is
# drained for as long as it comes: a closed pipe would kill the daemon.
collect() {
  read -r child
  case $child in '' | *[!0-9]*) echo "$child"; return ;; esac
  birth_of "$child"
  note "hook_process=$child $birth @$place"
  {
    { cat <&3 & } 3<&0
    relay=$!
    {
      until has_ended "$child"; do sleep 1; done
      sleep 1
      kill -9 "$relay"
    } >/dev/null 2>&1 &
    wait "$relay" 2>/dev/null
    stop "$!"
  } | tail -c 4000
  { (default_signals && exec $setsid cat <&3 3<&-) >/dev/null 2>&1 & } 3<&0
}

# The command goes to its shell through a pipe, which keeps it out of the process list.
run_after() {
  # shellcheck disable=SC2016
  [ -z "$after" ] || printf '%s\n' "$after" | run_hook "$1" sh -c 'eval "$(cat)"'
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
