#!/bin/bash
# Usage: tests/fuzz/run.sh [INPUTS [seed|pipeline|settings|rex|sir|plan]...]
# Builds the harnesses in _build-fuzz, and runs each on INPUTS (a million) inputs, starting from the
# stored corpus. Fails if one finds anything; `_build-fuzz/fuzz-NAME FILE` repeats a finding.
set -euo pipefail
source=$(cd "$(dirname "$0")/../.." && pwd)
build=$source/_build-fuzz
inputs=${1:-1000000}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || targets=(seed pipeline settings rex sir plan)

# The collector scans the real stack, so locals must not move to a fake one.
export ASAN_OPTIONS=detect_stack_use_after_return=0:malloc_context_size=2

build_harnesses() {
  [ -x "$source/configure" ] || autoreconf -i "$source"
  [ -f Makefile ] || "$source/configure" -q CC="${CC:-clang}" \
    CFLAGS="-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all \
-fno-sanitize-coverage=trace-cmp,stack-depth"
  make -s -j"$(nproc)" all >build.log
  make -s -j"$(nproc)" LDFLAGS=-fsanitize=fuzzer "${targets[@]/#/fuzz-}" >>build.log
}

mkdir -p "$build"
cd "$build"
build_harnesses
status=0
for target in "${targets[@]}"; do
  rm -rf "findings/$target"
  mkdir -p "findings/$target"
  python3 "$source/tests/fuzz/corpus.py" unpack "$source/tests/fuzz/corpus/$target.txt" "corpus/$target"
  # Leaks are still looked for at the end; after each input that would take most of the time.
  "./fuzz-$target" -runs="$inputs" -detect_leaks=0 -max_len=600 -timeout=20 -entropic_scale_per_exec_time=1 \
    -artifact_prefix="findings/$target/" "corpus/$target" >"$target.log" 2>&1 || status=1
  echo "$target: $(tail -n 1 "$target.log")"
done
exit $status
