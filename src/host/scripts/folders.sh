# shellcheck shell=sh
# The folders that are made for a new file. A marker in $base stands for them until the write is over, so that they go
# again whenever it is interrupted.

parent_of() {
  parent=${1%/*}
  parent=${parent:-/}
}

make_folders() {
  parent_of "$path"
  [ ! -d "$parent" ] || return 0
  marker=${base%/}/.lineinfile-$key.folders~
  create_new "$marker" 077 2>/dev/null
  (umask "$usual_umask" && mkdir -p -- "$parent")
}

# Sets $marker to one above $path, if there is one that we could remove.
find_marker() {
  parent_of "$path"
  until [ "$parent" = / ]; do
    parent_of "$parent"
    marker=${parent%/}/.lineinfile-$key.folders~
    ! may_remove "$marker" || return 0
  done
  marker=''
}

may_remove() {
  [ -f "$1" ] && [ -w "${1%/*}/" ] && { [ -O "$1" ] || [ ! -k "${1%/*}/" ] || [ "$(id -u)" = 0 ]; }
}

settle_folders() {
  [ -n "$marker" ] || return 0
  parent_of "$marker"
  base=$parent
  [ -e "$path" ] || op_prune
  rm -f -- "$marker"
}

# Removes the empty folders above $path, up to but not including $base.
op_prune() {
  parent_of "$path"
  while [ "$parent" != "$base" ] && { [ ! -e "$parent" ] || rmdir -- "$parent" 2>/dev/null; }; do
    parent_of "$parent"
  done
}
