#!/usr/bin/env bash
# space.sh DIR FIRST COUNT: generated loops and streams fit in a little stack and memory in all four
# modes, and agree. With TARGET=reaver they are for that target, where the case is a number of words.
set -uo pipefail
generator=$(cd "$(dirname "$0")" && pwd)/space.py
mkdir -p "$1"
cd "$1" || exit
python3 "$generator" "$2" "$3" >programs.sir
flags=(programs.sir -target="${TARGET:-pallas}" -set limits.stack=8 -set limits.memory=12)

# run MODE LEVEL CASE
if [ "${TARGET:-}" = reaver ]; then
    entry=run
    run() {
        mapfile -t words < <(seq "$3")
        if [ "$1" = native ]; then "./$2" "${words[@]}"; else sire-opt "${flags[@]}" "-$2" -run -entry=run -- "${words[@]}"; fi
    }
else
    entry=main
    run() {
        if [ "$1" = native ]; then "./$2" "$3" 400000; else sire-opt "${flags[@]}" "-$2" -eval="@main(\\$3, \\400000)"; fi
    }
fi
for level in O0 O2; do
    sire-opt "${flags[@]}" "-$level" -emit=exe -entry="$entry" -o "$level" || exit
done
status=0
for ((case = $2; case < $2 + $3; case++)); do
    expected=$(run evaluated O0 "$case" 2>&1) || { echo "case $case, evaluated O0: ${expected%%$'\n'*}"; status=1; continue; }
    for mode in 'evaluated O2' 'native O0' 'native O2'; do
        got=$(run "${mode% *}" "${mode#* }" "$case" 2>&1)
        [ "$got" = "$expected" ] || { echo "case $case, $mode: ${got%%$'\n'*}"; status=1; }
    done
done
exit "$status"
