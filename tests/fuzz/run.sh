#!/bin/bash
# Usage: tests/fuzz/run.sh [MINUTES [seed|pipeline|rex|sir]...]
# Builds the harnesses in _build-fuzz, and runs each for MINUTES (15). Fails if one finds anything.
# `_build-fuzz/fuzz-NAME FILE` repeats a finding.
set -euo pipefail
source=$(cd "$(dirname "$0")/../.." && pwd)
build=$source/_build-fuzz
minutes=${1:-15}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || targets=(seed pipeline rex sir)

# The collector scans the real stack, so locals must not move to a fake one.
export ASAN_OPTIONS=detect_stack_use_after_return=0

build_harnesses() {
  [ -x "$source/configure" ] || autoreconf -i "$source"
  [ -f Makefile ] || "$source/configure" -q CC="${CC:-clang}" \
    CFLAGS="-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all"
  make -s -j"$(nproc)" all
  make -s -j"$(nproc)" "${targets[@]/#/fuzz-}"
}

# Each part of each test is one sample.
split_tests() {
  find "$source/tests/ir" -name "*.$1" -size -40k -print0 | xargs -0 -r awk -v to="$2" '
    FNR == 1 || /^; -----/ { close(file); file = to "/test-" ++count }
    !/^;/ { print > file }'
}

fill_corpus() {
  local count=0 value passes
  case $1 in
    sir)
      split_tests sir "$2"
      while read -r value; do
        for passes in inline ingest refcount lift codegen to-cfg native; do
          ./sire-opt -passes=$passes -o "$2/stage-$((++count))" - <<<"$value"
        done
      done <"$source/tests/fuzz/corpus/programs.txt"
      ;;
    rex) split_tests sire "$2" ;;
    pipeline) split -l 1 "$source/tests/fuzz/corpus/pipelines.txt" "$2/line-" ;;
    seed)
      while read -r value; do
        ./sire-opt -emit=seed -entry=v -o "$2/value-$((++count))" - <<<"@v <- \\$value"
      done <"$source/tests/fuzz/corpus/values.txt"
      ;;
  esac
}

mkdir -p "$build"
cd "$build"
build_harnesses
status=0
for target in "${targets[@]}"; do
  rm -rf "findings/$target"
  mkdir -p "corpus/$target" "findings/$target"
  fill_corpus "$target" "corpus/$target"
  # With -fork, the search goes on after a finding.
  "./fuzz-$target" -fork=1 -ignore_crashes=1 -max_total_time=$((minutes * 60)) -max_len=2048 \
    -timeout=20 -artifact_prefix="findings/$target/" "corpus/$target" >"$target.log" 2>&1 || status=1
  echo "$target: $(grep '^#[0-9]*: cov' "$target.log" | tail -n 1)"
  if find "$build/findings/$target" -type f ! -name 'slow-*' | grep .; then status=1; fi
done
exit $status
