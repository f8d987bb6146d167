# shellcheck shell=sh

# Gives $1 the owner, mode, ACL and extended attributes of the file. Fails if any of them cannot be kept, and with
# status 2 if $1 has the folder's default ACL and no tool can take that off.
carry_attributes() {
  if [ -z "$cp_kind" ]; then
    case $(cp --help 2>&1) in
      *--attributes-only*gnu.org*) cp_kind=gnu ;;
      *--attributes-only*) cp_kind=alike ;;
      *) cp_kind=plain ;;
    esac
  fi
  if [ "$cp_kind" = plain ]; then
    carry_extended_attributes "$1" || return 1
  else
    # A file system that refuses every chmod has no ACLs to lose.
    cp --attributes-only --preserve=mode,ownership,xattr -- "$path" "$1" || ! chmod u+r -- "$1" || return 1
  fi
  [ "$cp_kind" = gnu ] || carry_acl "$1" || return
  [ -z "$owner" ] || return 0
  if [ -n "$mode" ]; then set_attributes "$1" "$old_owner" '' ''; else set_attributes "$1" "$old_owner" "$old_mode" ''; fi || return 1
}

# BusyBox's cp knows none, so they need the tools that set them.
carry_extended_attributes() {
  has getfattr && has setfattr || return 0
  getfattr -d -m '^(user|trusted)\.' -e hex --absolute-names -- "$path" 2>/dev/null |
    while IFS= read -r line; do
      case $line in '#'* | '') ;; *) setfattr -n "${line%=*}" -v "${line##*=}" -- "$1" || exit ;; esac
    done
}

# Only GNU's cp takes off the ACL that a new file gets from its folder.
carry_acl() {
  if has getfacl && has setfacl && acl=$(getfacl -cnp -- "$path" 2>/dev/null); then
    printf '%s\n' "$acl" | setfacl --set-file=- -- "$1" || ! chmod u+r -- "$1"
  elif has_default_acl; then
    return 2
  fi
}

# A default ACL overrides the umask. So does a file system with fixed modes, but there chmod does not stick.
has_default_acl() {
  set -- "$private/probe"
  create_new "$1" 777 && ! has_attributes "$1" '' 0 && chmod 0 -- "$1" 2>/dev/null && has_attributes "$1" '' 0
}

# has_attributes FILE OWNER MODE, of which an empty one may be anything. OWNER is UID:GID, UID or :GID.
has_attributes() {
  found=$(stat -c '%u:%g:%a' -- "$1") || return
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
  found=$(lsattr -d -- "$path")
  while [ -n "$1" ]; do
    case ${found%% *} in *"${1%"${1#?}"}"*) set -- "${1#?}" ;; *) return 1 ;; esac
  done
}
