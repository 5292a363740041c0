#!/bin/sh
# Prints the directory that has FileCheck ("bin"), or the path of lit ("lit"), whatever their version.
newest() {
    for candidate in "$@"; do
        [ -f "$candidate" ] && readlink -f "$candidate"
    done | sort -V | tail -n 1
}

case $1 in
bin)
    found=$(newest "$(command -v FileCheck)" /usr/bin/FileCheck-* /usr/lib/llvm-*/bin/FileCheck)
    found=${found%/*}
    ;;
*) found=$(newest "$(command -v lit)" /usr/bin/lit-* /usr/lib/llvm-*/build/utils/lit/lit.py) ;;
esac
[ -n "$found" ] || {
    echo "cannot find LLVM's FileCheck and lit; on Debian, ./build.sh check installs them" >&2
    exit 1
}
echo "$found"
