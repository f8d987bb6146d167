#!/bin/sh
# BatchMode does not reach the ssh of a ProxyJump hop, which asks this program instead.
[ "$SSH_ASKPASS_PROMPT" != none ] || exit 0
case $1 in
  *'continue connecting'*) echo no ;;
  *'passphrase for'* | *PIN*) exit 1 ;;
  *)
    # Left unanswered, it would send an empty password, which counts as a failure on the host.
    echo "Permission denied: a hop wants an answer to: $1" >&2
    kill "$PPID"
    exit 1
    ;;
esac
