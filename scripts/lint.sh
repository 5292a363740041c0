#!/usr/bin/env bash
# Usage: lint.sh COMPILER_FLAG... Checks all hand-written C, shell and Python; `make lint` runs it.
set -uo pipefail

top=$(cd "$(dirname "$0")/.." && pwd)
passed=0
failed=0

# Build directories are known by their config.status.
sources() {
    find "$top" -mindepth 1 \
        \( -name .git -o -name build-aux -o -name autom4te.cache -o -name .libs \
        -o -type d -exec test -e '{}/config.status' \; \) -prune -o -type f \( "$@" \) \
        ! -path '*/ir/text/read/lexer.c' ! -path '*/ir/text/read/parser.[ch]' ! -path "$top/config*" \
        ! -path '*/Inputs/[0-9]*/include/*' ! -name libtool -print0 | sort -z
}

check() {
    local name=$1
    if xargs -0 "${@:2}"; then
        passed=$((passed + 1))
    else
        echo "FAIL: $name"
        failed=$((failed + 1))
    fi
}

check clang-format clang-format --dry-run --Werror < <(sources -name '*.[ch]')
# With its default budget of paths, the analyser spends half a minute on some single files.
check clang-tidy -P "$(nproc)" -I '{}' clang-tidy --quiet '{}' -- -fno-caret-diagnostics "$@" \
    -Xclang -analyzer-config -Xclang max-nodes=10000 < <(sources -name '*.c')
check shellcheck shellcheck --external-sources --source-path="$top" \
    < <(sources -name '*.sh' -o -name '*.bash' -o -path "$top/.ci/run")
# The lit tests and their inputs are no typed programs.
check mypy mypy --strict --scripts-are-modules < <(sources -name '*.py' ! -path '*/tests/ir/*')

echo "lint: $passed passed, $failed failed"
[ "$failed" -eq 0 ]
