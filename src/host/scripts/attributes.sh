# shellcheck shell=sh

# Gives $1 the owner, mode, ACL and extended attributes of the file. Its status is that of carry_extras.
carry_attributes() {
  carry_extras "$1" || return
  [ -z "$owner" ] || return 0
  if [ -n "$mode" ]; then set_attributes "$1" "$old_owner" '' ''; else set_attributes "$1" "$old_owner" "$old_mode" ''; fi || return 1
}

# has_attributes FILE OWNER MODE, of which an empty one may be anything. OWNER is UID:GID, UID or :GID.
has_attributes() {
  find_attributes "$1" || return
  [ -z "$3" ] || [ "${found##*:}" = "$3" ] || return
  case $2 in :*) found=:${found#*:} ;; esac
  [ -z "$2" ] || [ "${found#"$2":}" != "$found" ]
}

# set_attributes FILE OWNER MODE LABEL, of which empty ones are left as they are. Tools and file systems can pass over
# a change in silence, so the result decides. chown clears setuid, so it goes first.
set_attributes() {
  if [ -n "$2$3" ] && ! has_attributes "$1" "$2" "$3"; then
    [ -z "$2" ] || chown -- "$2" "$1"
    [ -z "$3" ] || chmod -- "$3" "$1"
    has_attributes "$1" "$2" "$3" || return
  fi
  [ -z "$4" ] || [ "$(stat -c %C -- "$1")" = "$4" ] || chcon -- "$4" "$1"
}

# set_flags ON OFF, as letters of chattr's.
set_flags() {
  [ -z "$2" ] || chattr "-$2" "$path" || return
  [ -z "$1" ] || chattr "+$1" "$path"
}

# Sets flags again that a write has lifted. Where lifting them failed, so does this, and that is no failure.
restore_flags() {
  [ -n "$1" ] && [ -e "$path" ] && ! set_flags "$1" '' || return 0
  found=$(list_flags "$path")
  while [ -n "$1" ]; do
    case ${found%% *} in *"${1%"${1#?}"}"*) set -- "${1#?}" ;; *) return 1 ;; esac
  done
}
