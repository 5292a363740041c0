#!/usr/bin/env bash
# Usage: print-release.sh RELEASE CASES. Prints what users' FileCheck tests see of the sire-opt on
# PATH: in full for the release's samples, and as a checksum for each conformance case.
set -euo pipefail
cd "$1"
for file in stage-*.sir loops-cfg.sir; do
    sire-opt -passes= "$file" | cmp -s - "$file" && echo "$file: as stored" && continue
    sire-opt -passes= "$file"
done
while read -r expression; do
    sire-opt stage-sire.sir -eval="$expression"
done <expressions.txt
cd "$2"
for file in examples/*.sir rec/0[1-3].sir letrec/0[1-3].sir; do
    for passes in '' inline ingest refcount lift codegen; do
        echo "$file $passes $(sire-opt -passes="$passes" "$file" | cksum)"
    done
done
