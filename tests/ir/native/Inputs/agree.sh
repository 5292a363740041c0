#!/usr/bin/env bash
# agree.sh DIR FIRST COUNT [FLAG...]: native and evaluated results of generated programs agree.
# The programs go into one executable, since the C compiler is slow to start.
# With TARGET=reaver they are for that target, where the entry is a procedure and traces the results.
set -euo pipefail
mkdir -p "$1"
cd "$1"
all='\0'
{
    echo "target ${TARGET:-pallas}"
    echo 'import "std.sir"'
    for ((seed = $2; seed < $2 + $3; seed++)); do
        sire-gen -target="${TARGET:-pallas}" -seed="$seed" |
            sed -E "/^(import|target)/d; s/@([a-z][0-9]+|main)\b/@p${seed}_\1/g"
        all="@pair(@p${seed}_main(%a, %b), $all)"
    done
    echo "fn @all(%a, %b) { $all }"
} >programs.sir
if [ "${TARGET:-}" = reaver ]; then
    printf '%s\n' 'fn @run(%args) { @trace(@all(@idx(\0, %args), @len(%args)), \0) }' >>programs.sir
    sire-opt programs.sir "${@:4}" -emit=exe -entry=run -o programs
    for a in '' $'\5' $'\14'; do
        sire-opt programs.sir -run -entry=run -- "$a" x 2>evaluated
        ./programs "$a" x 2>&1 | cmp - evaluated
    done
    echo "$3 programs agree"
    exit
fi
sire-opt programs.sir "${@:4}" -emit=exe -entry=all -o programs
for a in 0 5 12; do
    sire-opt programs.sir -eval="@all(\\$a, \\$((a ^ 7)))" >evaluated
    ./programs "$a" $((a ^ 7)) | cmp - evaluated
done
echo "$3 programs agree"
