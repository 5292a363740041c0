#!/bin/sh
# Usage: exit-with.sh CODE COMMAND [ARG...]. Succeeds if the command ends with exactly that code.
wanted=$1
shift
"$@"
got=$?
[ "$got" -eq "$wanted" ] && exit 0
echo "expected exit code $wanted, but got $got" >&2
exit 1
