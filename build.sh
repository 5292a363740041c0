#!/usr/bin/env bash
# Installs what is missing, builds in _build, and runs sire-opt or the tests.
set -euo pipefail

usage() {
    cat <<'END'
Usage: ./build.sh run [ARG...]   build, and run sire-opt with these arguments
       ./build.sh build          only build
       ./build.sh check          build, and run all tests
       ./build.sh check quick    the same, but only a set that takes seconds
       ./build.sh check REGEX    the same, but only the tests whose names match
       ./build.sh bench [ARG...] build, and run the benchmark
Missing Debian packages are installed first. BUILD_DIR names another build directory, and
CONFIGURE_FLAGS gives flags to its first configure. With PALLAS, REAVER or GALLOWGLASS set to a checkout
of that project, the tests use its programs too.
END
}

top=$(cd "$(dirname "$0")" && pwd)
# Autoconf allows no other build directory once the source tree itself is configured.
[ -f "$top/config.status" ] && build=$top || build=$top/_build
build=$(realpath -m "${BUILD_DIR:-$build}")

build_packages=(gcc libc6-dev make autoconf automake libtool pkgconf flex bison libgmp-dev libinih-dev
    nettle-dev libedit-dev)
test_packages=(check python3 llvm b3sum g++ clang lld)

# shellcheck source=scripts/packages.sh
. "$top/scripts/packages.sh"

# Standard output and input belong to the program, and the log shows only if a step fails.
quietly() {
    mkdir -p "$build"
    "$@" </dev/null >"$build/build.log" 2>&1 || {
        cat "$build/build.log" >&2
        echo "build.sh: '$*' failed" >&2
        exit 2
    }
}

configure() {
    local flags
    read -ra flags <<<"${CONFIGURE_FLAGS:-}"
    if [ ! -x "$top/configure" ] || [ ! -f "$top/Makefile.in" ]; then
        (cd "$top" && autoreconf -i) || return
    fi
    # Automake takes spaces in the path of the sources only where that path is relative.
    cd "$build" && "$(realpath --relative-to=. "$top")/configure" "${flags[@]}"
}

build_all() {
    if [ ! -f "$build/Makefile" ]; then
        echo "build.sh: building in $build" >&2
        (quietly configure)
    fi
    quietly make -C "$build" -j"$(nproc)"
}

case ${1:-} in
run)
    install_missing "${build_packages[@]}"
    build_all
    exec "$build/sire-opt" "${@:2}"
    ;;
build)
    install_missing "${build_packages[@]}"
    build_all
    ;;
check)
    install_missing "${build_packages[@]}" "${test_packages[@]}"
    install_llvm_tools
    build_all
    # The first build may have been configured before Check was installed.
    if grep -q '^CHECK_LIBS = *$' "$build/Makefile"; then
        (cd "$build" && quietly ./config.status --recheck)
    fi
    for checkout in PALLAS REAVER GALLOWGLASS; do
        [ -z "${!checkout:-}" ] || export "$checkout=$(realpath -m "${!checkout}")"
    done
    FILTER=${2:-} exec make -C "$build" --no-print-directory -s -j"$(nproc)" check
    ;;
bench)
    install_missing "${build_packages[@]}" python3 llvm time
    # An installed copy starts faster than libtool's wrapper does.
    build=$top/_build-bench
    CONFIGURE_FLAGS="--prefix=$build/prefix" build_all
    quietly make -C "$build" install
    exec python3 "$top/tests/bench/bench.py" --bin "$build/prefix/bin" "${@:2}"
    ;;
-h | --help | help) usage ;;
*)
    usage >&2
    exit 2
    ;;
esac
