# shellcheck shell=sh
# All that differs between the tools of Linux (GNU, Rust, BusyBox) and those of macOS and FreeBSD.

# Finds out, once, which tools there are. $system is empty on Linux with its usual tools.
probe_userland() {
  system='' boot='' bsd_stat='' cp_kind='' summer=sha256sum
  has sha256sum || { has sha256 && summer='sha256 -q'; } || { has shasum && summer='shasum -a 256'; }
  { read -r boot </proc/sys/kernel/random/boot_id; } 2>/dev/null
  root=$(stat -c %d:%i / 2>/dev/null) || { bsd_stat=yes && root=$(stat -f %d:%i / 2>/dev/null); }
  [ -z "$boot" ] || [ -n "$bsd_stat" ] || return 0
  system=$(uname -s 2>/dev/null)
  case $system$bsd_stat in Linux | '') system='' && return ;; esac
  cp_kind=bsd
  [ -n "$boot" ] || boot=$({ sysctl -n kern.bootsessionuuid || sysctl -nx kern.boot_id; } 2>/dev/null)
  # Jails share a boot.
  boot=${boot:+$boot$(uname -n)}
}

machine_id() {
  [ -n "$system" ] || { cat /etc/machine-id; return; }
  case $system in
    Darwin) ioreg -rd1 -c IOPlatformExpertDevice | grep IOPlatformUUID ;;
    *) { sysctl -n kern.hostuuid || cat /etc/machine-id; } | grep '[1-9a-f]' ;;
  esac
}

# Equal for two sessions that see the same files.
instance() {
  [ -n "$boot" ] || return 0
  echo "$boot $root"
  [ -n "$system" ] || { read -r line </proc/sys/kernel/hostname && echo "$line" && readlink /proc/self/ns/mnt; }
}

# stat_as LINUX_FORMAT BSD_FORMAT FILE...
stat_as() {
  if [ -z "$bsd_stat" ]; then format=-c$1; else format=-f$2; fi
  shift 2
  stat "$format" -- "$@"
}

# Any change to a file changes this. The fields are split at the slashes.
status() {
  stat_as '%f/%u/%g/%h/%s/%i/%z/%U/%G' '%Xp/%u/%g/%l/%z/%i/%Fc/%Su/%Sg' "$1"
}

# A pattern for the status, with any number of links and any time.
lasting_status() {
  stat_as '%f/%u/%g/*/%s/%i/*' '%Xp/%u/%g/*/%z/%i/*' "$1"
}

# Sets $found to UID:GID:MODE.
find_attributes() {
  found=$(stat_as %u:%g:%a %u:%g:%p "$1") || return
  [ -z "$bsd_stat" ] || found=${found%:*}:$(printf %o $((0${found##*:} & 07777)))
}

# Prints the checksum of its input, and perhaps more after a blank.
checksum() {
  $summer
}

# BSD's readlink adds no newline to a name that ends in one.
read_link() {
  readlink -n "$@" && echo
}

# Puts a path that exists in $output, with all links followed. Older macOS has no readlink -f.
canonical() {
  capture read_link -f -- "$1" 2>/dev/null && return
  [ -n "$system" ] || return
  while [ -L "$1" ]; do
    capture read_link -- "$1" || return
    case $output in /*) set -- "$output" ;; *) set -- "${1%/*}/$output" ;; esac
  done
  if [ -d "$1" ]; then capture folder_at "$1"; else capture folder_at "${1%/*}/" && output=${output%/}/${1##*/}; fi
}

folder_at() {
  cd -P -- "$1" && pwd -P
}

# BSD's sync takes no files, and only starts the work. Paths here are absolute.
flush() {
  if [ -z "$bsd_stat" ]; then sync -- "$@"; elif has fsync; then fsync "$@"; else sync; fi
}

group_id() {
  { getent group "$1" || cat /etc/group; } | while IFS=: read -r name _ number _; do
    [ "$name" != "$1" ] || echo "$number"
  done
  [ "$system" != Darwin ] || dscacheutil -q group -a name "$1" | sed -n 's/^gid: //p'
}

# Prints the file's flags as chattr's letters. Of BSD's, only those that forbid a write have one.
list_flags() {
  case $([ -z "$bsd_stat" ] || stat -f %Sf -- "$1") in *chg*) echo i ;; *appnd*) echo a ;; *) lsattr -d -- "$1" ;; esac
}

# Gives $1 the ACL, extended attributes and flags of the file. Fails if they cannot be kept, and with status 2 if only
# a write in place can keep them.
carry_extras() {
  if [ -z "$cp_kind" ]; then
    case $(cp --help 2>&1) in
      *--attributes-only*gnu.org*) cp_kind=gnu ;;
      *--attributes-only*) cp_kind=alike ;;
      *) cp_kind=plain ;;
    esac
  fi
  case $cp_kind in
    bsd) carry_by_copy "$1"; return ;;
    plain) carry_extended_attributes "$1" || return 1 ;;
    # A file system that refuses every chmod has no ACLs to lose.
    *) cp --attributes-only --preserve=mode,ownership,xattr -- "$path" "$1" || ! chmod -- u+r "$1" || return 1 ;;
  esac
  [ "$cp_kind" = gnu ] || carry_acl "$1"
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
    printf '%s\n' "$acl" | setfacl --set-file=- -- "$1" || ! chmod -- u+r "$1"
  elif has_default_acl; then
    return 2
  fi
}

# A default ACL overrides the umask. So does a file system with fixed modes, but there chmod does not stick.
has_default_acl() {
  set -- "$private/probe"
  create_new "$1" 777 && ! has_attributes "$1" '' 0 && chmod -- 0 "$1" 2>/dev/null && has_attributes "$1" '' 0
}

# BSD's cp gives attributes only with the content, and passes over some in silence. So the result decides.
carry_by_copy() {
  set -- "$1" "$private/twin"
  cp -p -- "$path" "$2" 2>/dev/null
  { [ -w "$2" ] || chmod -- u+w "$2"; } && cat -- "$1" >"$2" && set_attributes "$2" '' "$old_mode" '' || return 2
  extras=$(list_extras "$path") && [ "$extras" = "$(list_extras "$2")" ] && mv -f -- "$2" "$1" || return 2
}

# Fails if the file has an ACL that no tool can show.
list_extras() {
  [ -z "$bsd_stat" ] || stat -f %f -- "$1"
  if [ "$system" = Darwin ]; then
    # GNU's ls may be first on the PATH.
    listing=$(PATH=${bsd_stat:+$PATH:}/bin && ls -lde@ -- "$1") && printf '%s\n' "$listing" | grep '^[[:space:]]'
    [ -n "$listing" ]
  else
    { lsextattr -q user "$1"; lsextattr -q system "$1"; getfattr -d -m - -- "$1"; } | grep '^[^#]'
    has getfacl && getfacl -- "$1" | grep '^[^#]' && return
    case $(ls -ld -- "$1") in ??????????+* | '') return 1 ;; esac
  fi
} 2>/dev/null

# On BSD, no mode keeps out those whom a folder's ACL lets in.
drop_inherited_acl() {
  case $system in '') ;; Darwin) chmod -N "$1" ;; *) setfacl -b -- "$1"; [ ! -d "$1" ] || setfacl -k -- "$1" ;; esac 2>/dev/null
  return 0
}
