# shellcheck shell=sh

# Gives $1 the owner, mode, ACL and extended attributes of the file. Fails if any of them cannot be kept.
carry_attributes() {
  if [ -z "${cp_kind-}" ]; then
    case $(cp --help 2>&1) in *--attributes-only*) cp_kind=full ;; *) cp_kind=plain ;; esac
  fi
  if [ "$cp_kind" = full ]; then
    cp --attributes-only --preserve=mode,ownership,xattr -- "$path" "$1" || return
  else
    # BusyBox's cp knows no ACLs or extended attributes, so they need the tools that set them.
    if has getfattr && has setfattr; then
      getfattr -d -m '^(user|trusted)\.' -e hex --absolute-names -- "$path" 2>/dev/null |
        while IFS= read -r line; do
          case $line in '#'* | '') ;; *) setfattr -n "${line%=*}" -v "${line##*=}" -- "$1" || exit ;; esac
        done || return
    fi
    chown -- "$old_owner" "$1" 2>/dev/null
    if has getfacl && has setfacl && acl=$(getfacl -cnp -- "$path" 2>/dev/null); then
      printf '%s\n' "$acl" | setfacl --set-file=- -- "$1" || return
    fi
    chmod -- "$old_mode" "$1" || return
  fi
  # Without root, cp passes over an owner that it cannot set.
  [ "$uid$cp_kind" = 0full ] || [ -n "$owner" ] || [ "$(stat -c %u:%g -- "$1")" = "$old_owner" ]
}

# set_attributes FILE OWNER MODE LABEL, of which empty ones are left as they are. chown clears setuid, so it goes first.
set_attributes() {
  [ -z "$2" ] || chown -- "$2" "$1" || return
  [ -z "$3" ] || [ "$(stat -c %a -- "$1")" = "$3" ] || chmod -- "$3" "$1" || return
  [ -z "$4" ] || [ "$(stat -c %C -- "$1")" = "$4" ] || chcon -- "$4" "$1"
}

# set_flags ON OFF, as letters of chattr's.
set_flags() {
  [ -z "$2" ] || chattr "-$2" "$path" || return
  [ -z "$1" ] || chattr "+$1" "$path"
}
