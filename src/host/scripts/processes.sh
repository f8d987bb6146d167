# shellcheck shell=sh
# Signals, deadlines, and telling whether a process still runs. `timeout` is not used: each userland's differs.

# Commands inherit this, so a shutdown's TERM cannot stop one halfway.
ignore_signals() {
  trap '' HUP INT TERM PIPE
}

heed_signals() {
  trap exit HUP INT TERM PIPE
}

default_signals() {
  trap - HUP INT TERM PIPE
}

# Sets $self to this shell's process, and $place to what its number is valid in. In a pipeline, $$ is another process.
identify() {
  [ -z "$self" ] || return 0
  self=$(exec sh -c 'echo "$PPID"')
  birth_of "$self"
  self_birth=$birth place=$boot$(readlink /proc/self/ns/pid 2>/dev/null)
}

# Sets $birth to a process's start time, which tells it from a later one with its number; to "-" if that is hidden.
birth_of() {
  birth=-
  { read -r line <"/proc/$1/stat"; } 2>/dev/null || return 0
  # shellcheck disable=SC2086
  set -- ${line##*) }
  if [ "$1" = Z ]; then birth=ended; else birth=${20}; fi
}

# has_ended PID [BIRTH]
has_ended() {
  birth_of "$1"
  case $birth in
    ended) ;;
    -) case $(kill -0 "$1" 2>&1) in *'o such process'*) ;; *) false ;; esac ;;
    *) [ "${2:--}" != - ] && [ "$birth" != "$2" ] ;;
  esac
}

# Sleeps briefly, and adds the milliseconds to $waited.
nap() {
  if sleep 0.05 2>/dev/null; then waited=$((waited + 50)); else sleep 1; waited=$((waited + 1000)); fi
}

# await PID SECONDS: gives a child's exit status, or kills it with all that it started. Prints signs of life on fd 5.
await() {
  {
    ticks=0
    while [ "$ticks" -lt "$2" ]; do
      sleep 1 5>&-
      ! has_ended "$1" || exit
      ticks=$((ticks + 1))
      echo >&5
    done
    kill_tree "$1"
  } >/dev/null 2>&1 &
  set -- "$1" "$!"
  wait "$1" 2>/dev/null
  result=$?
  stop "$2"
  return "$result"
}

stop() {
  { kill -9 "$1" && wait "$1"; } 2>/dev/null
}

# The group catches orphans, and the walk catches children where there was no setsid to make a group.
kill_tree() {
  [ "$1" -gt 1 ] || return
  kill -STOP "$1"
  # shellcheck disable=SC2013
  for child in $(cat "/proc/$1/task/"*/children || pgrep -P "$1"); do kill_tree "$child"; done
  kill -9 "-$1" || kill -9 "$1"
}
