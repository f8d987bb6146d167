# shellcheck shell=sh
# Nothing in this file writes on the host.

has_sum() {
  output=$(checksum <"$1") && [ "${output%% *}" = "$2" ]
}

# Follows the links in $path, even one to a file that is yet to be made. Sets $base to the deepest part that exists.
resolve() {
  rest='' hops=''
  until [ -e "$path" ]; do
    parent_of "$path"
    if [ -L "$path" ]; then
      hops=x$hops
      [ ${#hops} -le 40 ] && capture read_link -- "$path" || fault link-loop || return
      case $output in /*) path=$output ;; *) path=$parent/$output ;; esac
      say dangling yes
    else
      case ${path##*/} in .. | .) fault not-a-folder || return ;; ?*) rest=/${path##*/}$rest ;; esac
      path=$parent
    fi
  done
  if [ -n "$rest" ]; then
    [ -d "$path" ] || fault not-a-folder || return
    [ -x "$path" ] || fault unreadable || return
  fi
  canonical "$path" || fault unreadable || return
  base=$output path=${output%/}$rest
  path=${path:-/}
}

# Reports the file's attributes, and its content unless that has the checksum $1.
describe() {
  [ -e "$path" ] || return 0
  found=$(status "$path") || fault unreadable || return
  say stat "$found"
  [ -f "$path" ] || fault not-a-file || return
  [ -r "$path" ] || fault unreadable || return
  found=${found#*/*/*/*/}
  [ "${found%%/*}" -le "$limit" ] || fault too-large || return
  # The kernel's own files have these sizes, whatever they hold.
  case ${found%%/*} in 0 | 4096) [ -n "$bsd_stat" ] || say filesystem "$(stat -f -c %T -- "$path" 2>/dev/null)" ;; esac
  describe_extras
  if [ -n "$1" ] && has_sum "$path" "$1"; then return; fi
  field content
  head -c $((limit + 1)) -- "$path" 2>/dev/null || fault unreadable || return
  field log
}

describe_extras() {
  field flags
  list_flags "$path" 2>/dev/null
  field label
  [ -z "$selinux" ] || stat -c %C -- "$path" 2>/dev/null
  field log
}

op_read() {
  given=$path waited=0
  resolve || return
  if [ "$path" != "$given" ]; then
    key=$(printf %s "$path" | checksum) || fault unreadable || return
    key=${key%"${key#????????????????}"}
  fi
  report_interruption || return
  # A write that was waited for may have made or removed the file.
  [ "$waited" = 0 ] || resolve || return
  say path "$path"
  say base "$base"
  describe "$sum"
}

op_lookup() {
  field value
  case $what in
    user) id -u -- "$subject" ;;
    group) group_id "$subject" ;;
    birth) birth_of "$subject" && echo "$birth" ;;
    label) case $(matchpathcon -n -- "$subject") in *:*) matchpathcon -n -- "$subject" ;; *) stat -c %C -- "$base" ;; esac ;;
  esac 2>/dev/null
  field log
}
