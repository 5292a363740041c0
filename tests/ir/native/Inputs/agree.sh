#!/usr/bin/env bash
# agree.sh DIR FIRST COUNT [FLAG...]: native and evaluated results of generated programs agree.
# The programs go into one executable, since the C compiler is slow to start.
set -euo pipefail
mkdir -p "$1"
cd "$1"
all='\0'
{
    echo 'import "std.sir"'
    for ((seed = $2; seed < $2 + $3; seed++)); do
        sire-gen -seed="$seed" | sed -E "/^import/d; s/@([a-z][0-9]+|main)\b/@p${seed}_\1/g"
        all="@pair(@p${seed}_main(%a, %b), $all)"
    done
    echo "fn @all(%a, %b) { $all }"
} >programs.sir
sire-opt programs.sir "${@:4}" -emit=exe -entry=all -o programs
for a in 0 5 12; do
    sire-opt programs.sir -eval="@all(\\$a, \\$((a ^ 7)))" >evaluated
    ./programs "$a" $((a ^ 7)) | cmp - evaluated
done
echo "$3 programs agree"
