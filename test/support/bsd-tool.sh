#!/bin/sh
# Stands in for the tools of $FLAVOUR, FreeBSD or Darwin: it accepts only their flags, and then calls GNU's. Its name says which.
tool=${0##*/} PATH=/usr/bin:/bin

illegal() {
  echo "$tool: illegal option -- $1" >&2
  exit 1
}

# BSD's options end at the first operand.
case $tool in
  stat) options=f: ;; chmod) options=N ;; head) options=c: ;; cp) options=p ;; ls) options=lde@ ;; sysctl) options=nx ;;
  readlink) if [ "$FLAVOUR" = Darwin ]; then options=n; else options=fn; fi ;;
  sha256 | lsextattr) options=q ;; shasum) options=a: ;; pgrep) options=P: ;; uname) options=sn ;; ioreg) options=rd:c: ;;
  mkdir) options=pm: ;; rm) options=rf ;; mv) options=f ;; *) options='' ;;
esac
flags='' value=''
while getopts ":$options" option; do
  [ "$option" != '?' ] || illegal "$OPTARG"
  flags=$flags$option value=${OPTARG:-$value}
done
shift $((OPTIND - 1))
for operand do [ "$operand" != -- ] || { echo "$tool: --: No such file or directory" >&2 && exit 1; }; done

case $tool in
  stat)
    case $value in
      %Sf) lsattr -d -- "$1" 2>/dev/null | grep -q '^....i' && echo schg || echo - ;;
      %f) echo 0 ;;
      %u:%g:%p) mode=$(stat -c %f -- "$1") && printf '%s:%o\n' "$(stat -c %u:%g -- "$1")" "0x$mode" ;;
      *%[afhsCTUG]*) illegal "$value" ;;
      *) exec stat -c "$(echo "$value" | sed 's/%Xp/%f/; s/%l/%h/; s/%z/%s/; s/%Fc/%.9Z/; s/%Su/%U/; s/%Sg/%G/')" -- "$@" ;;
    esac
    ;;
  chmod) if [ -n "$flags" ]; then setfacl -bk -- "$1"; else exec chmod -- "$@"; fi ;;
  head) [ "$value" != 0 ] || illegal 0 && exec head -c "$value" -- "$@" ;;
  # FreeBSD's copies no extended attributes.
  cp) exec cp ${flags:+--preserve=mode,ownership,timestamps$([ "$FLAVOUR" = FreeBSD ] || echo ,xattr)} -- "$@" ;;
  ls)
    ls -ld -- "$1" || exit
    case $flags in *e*) { getfacl -cs -- "$1" && getfattr -- "$1"; } 2>/dev/null | sed -n 's/^[^#]/ &/p' ;; esac
    ;;
  lsextattr) [ "$1" != user ] || getfattr -- "$2" | sed -n 's/^user\.//p' ;;
  readlink)
    name=$(readlink "-n$flags" -- "$1" && echo .) || exit
    case $flags in *n*) printf %s "${name%.}" ;; *) printf '%s\n' "$(printf %s "${name%.}")" ;; esac
    ;;
  sha256) sha256sum | cut -d ' ' -f 1 ;;
  shasum) exec sha256sum ;;
  sync) ;;
  fsync) exec sync -- "$@" ;;
  pgrep) cat "$REAL_PROC/$value/task/"*/children ;;
  uname) if [ "$flags" = s ]; then echo "$FLAVOUR"; else uname -n; fi ;;
  sysctl) case $FLAVOUR:$1 in FreeBSD:kern.hostuuid | FreeBSD:kern.boot_id | Darwin:kern.bootsessionuuid) echo "$MACHINE" ;; *) exit 1 ;; esac ;;
  ioreg) echo "  \"IOPlatformUUID\" = \"$MACHINE\"" ;;
  mkdir) exec mkdir ${value:+-m "$value"} $([ "$flags" != p ] || echo -p) -- "$@" ;;
  *) exec "$tool" ${flags:+"-$flags"} -- "$@" ;;
esac
