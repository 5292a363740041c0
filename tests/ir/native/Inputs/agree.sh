#!/usr/bin/env bash
# agree.sh DIR FIRST COUNT [FLAG...]: native and evaluated results of generated programs agree.
set -euo pipefail
mkdir -p "$1"
cd "$1"
for ((seed = $2; seed < $2 + $3; seed++)); do
    sire-gen -seed="$seed" >program.sir
    sire-opt program.sir "${@:4}" -emit=exe -entry=main -o program
    for args in "0 1" "12 7"; do
        if ! diff <(sire-opt program.sir -eval="@main(\\${args/ /, \\})" 2>&1) \
            <(xargs ./program <<<"$args" 2>&1); then
            echo "error: seed $seed differs on $args" >&2
            exit 1
        fi
    done
done
echo "$3 programs agree"
