# shellcheck shell=sh
# A lock is a file, made exclusively, whose first line is "# PID SECONDS BIRTH PLACE". It needs no flock, which BusyBox
# may lack. Its holder adds a line each second. It is dead once that process has ended, or nothing has stirred for
# QUIET_SECONDS. No clock is read, because clocks jump.

QUIET_SECONDS=10

# Names the hidden files of $path in the folder $1.
work_in() {
  work=${1%/}
  stem=$work/.lineinfile-$key
  lock=$stem.lock~ journal=$stem.journal~
}

# Sets $holder to the lock's first line. Fails if there is no lock.
read_holder() {
  holder=''
  [ -f "$lock" ] || return
  { read -r holder <"$lock"; } 2>/dev/null || [ -f "$lock" ]
}

holder_has_ended() {
  IFS=' ' read -r _ pid _ born where <<END
$holder
END
  case $pid in '' | *[!0-9]*) return 1 ;; esac
  # A lock of format 1 has an id in place of BIRTH and PLACE.
  if [ -z "$where" ]; then has_ended "$pid"; else [ "$where" = "@$place" ] && has_ended "$pid" "$born"; fi
}

# Returns once the lock is free, or dead: $holder is then the dead one.
await_lock() {
  identify
  waited=0 looked=-1000 stirred=0 pulse=''
  while read_holder && ! holder_has_ended; do
    if [ $((waited - looked)) -ge 1000 ]; then
      # During an upload it is the copy that stirs, so that a client which has vanished holds nobody up.
      [ "$looked" != 0 ] || field waiting
      looked=$waited line=$holder$(stat_as %s %z "$lock" "$stem"-*/* 2>/dev/null)
      if [ "$line" != "$pulse" ]; then
        [ "$waited" -le $((seconds * 1000)) ] || fault locked || return
        pulse=$line stirred=$waited
      fi
      [ $((waited - stirred)) -lt $((QUIET_SECONDS * 1000)) ] || return 0
    fi
    field log
    nap
  done
}

# Takes $lock, and sweeps up after dead holders. Its status is 2 if the folder is closed to us.
take_lock() {
  holds_lock && [ "$held" = "$lock" ] && return
  unlock
  identify
  misses='' broke=''
  until create_new "$lock" 022 2>/dev/null; do
    if [ ! -f "$lock" ]; then
      # It may just have been given up. The last try says why it fails.
      misses=x$misses
      [ ${#misses} -lt 20 ] || { create_new "$lock" 022 && break; } || return 2
    else
      await_lock || return
      dead=$holder
      # It may have ended in good order, and someone else taken the lock.
      if read_holder && [ "$holder" = "$dead" ]; then break_lock || return 2; fi
    fi
  done
  held=$lock held_as="# $self $QUIET_SECONDS $self_birth @$place"
  # On a full disk the lock stays empty, and still works.
  { echo "$held_as" >>"$lock"; } 2>/dev/null || held_as=''
  if [ -n "$broke" ]; then
    # Another waiter may be about to break the same dead lock, and hit ours.
    nap
    holds_lock || { take_lock; return; }
  fi
  set -- "$stem"-*
  [ ! -e "$1" ] || rm -rf -- "$@" 2>/dev/null || :
}

break_lock() {
  # Format 1 named its hidden files by the lock's id. Its copy of the old content may be the only whole one.
  case ${holder##* } in
    '' | *[!0-9a-f]*) ;;
    *)
      for leftover in "$work/.lineinfile-${holder##* }-"*; do
        case $leftover in *.old~) say orphan "$leftover" ;; *) rm -rf -- "$leftover" ;; esac
      done
      ;;
  esac
  rm -f -- "$lock" && broke=yes
}

holds_lock() {
  [ -n "$held" ] && [ -f "$held" ] || return
  read -r line <"$held"
  [ "$line" = "$held_as" ]
}

start_beating() {
  {
    ignore_signals
    while sleep 1 && ! has_ended "$self" "$self_birth" && holds_lock; do echo >>"$held"; done
  } >/dev/null 2>&1 &
  beater=$!
}

# Removes this attempt's hidden files, and then any that are named.
clean_up() {
  [ -z "$beater" ] || stop "$beater"
  [ -z "$private" ] || set -- "$private" "$stem-$id$suffix" "$@"
  beater=''
  # If a signal stops this, the way out does it again.
  [ $# = 0 ] || rm -rf -- "$@"
  private=''
}

unlock() {
  if holds_lock; then clean_up "$held"; else clean_up; fi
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
