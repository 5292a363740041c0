#!/usr/bin/env bash
# agree.sh DIR FIRST COUNT: generated programs give the same results in all four modes: evaluated and
# native, each at O0 and O2. They go into one file, since the C compiler is slow to start.
# With TARGET=reaver they are for that target, where the entry is a procedure and traces the results.
# SIZE is the number of globals in each.
set -euo pipefail
mkdir -p "$1"
cd "$1"
target=${TARGET:-pallas}
all='\0'
{
    echo "target $target"
    echo 'import "std.sir"'
    for ((seed = $2; seed < $2 + $3; seed++)); do
        sire-gen -target="$target" -size="${SIZE:-8}" -seed="$seed" |
            sed -E "/^(import|target)/d; s/#\[entry\] //; s/@([a-z][0-9]+|main)\b/@p${seed}_\1/g"
        all="@pair(@p${seed}_main(%a, %b), $all)"
    done
    echo "fn @all(%a, %b) { $all }"
    printf '%s\n' 'fn @run(%args) { @trace(@all(@idx(\0, %args), @len(%args)), \0) }'
} >programs.sir

# evaluated LEVEL A, native LEVEL A
if [ "$target" = reaver ]; then
    entry=run inputs=('' $'\5' $'\14')
    evaluated() { sire-opt programs.sir "-$1" -run -entry=run -- "$2" x 2>&1; }
    native() { "./$1" "$2" x 2>&1; }
else
    entry=all inputs=(0 5 12)
    evaluated() { sire-opt programs.sir "-$1" -eval="@all(\\$2, \\$(($2 ^ 7)))"; }
    native() { "./$1" "$2" $(($2 ^ 7)); }
fi
for level in O0 O2; do
    sire-opt programs.sir "-$level" "${@:4}" -emit=exe -entry="$entry" -o "$level"
done
for a in "${inputs[@]}"; do
    evaluated O0 "$a" >expected
    evaluated O2 "$a" | cmp - expected
    native O0 "$a" | cmp - expected
    native O2 "$a" | cmp - expected
done
echo "$3 programs agree"
