#!/usr/bin/env bash
# Usage: scripts/check-release.sh [tarball|clone|deb]...
# Installs the last commit in each of these ways, and tries what was installed.
#   tarball  with gcc, as a user who is not root, with neither Flex nor Bison
#   clone    with clang, as a user who is not root
#   deb      with dpkg, which needs root; the package is removed again
set -euo pipefail
top=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
jobs=$(nproc)

quietly() {
    "$@" >"$work/log" 2>&1 || {
        tail -n 40 "$work/log" >&2
        echo "error: '$*' failed" >&2
        return 1
    }
}

# Runs shell text in a directory, with none of the caller's environment.
as_user() {
    local drop=()
    if [ "$(id -u)" -eq 0 ]; then
        chown -R nobody "$1"
        drop=(setpriv --reuid=nobody --regid="$(id -g nobody)" --clear-groups)
    fi
    quietly "${drop[@]}" env -i -C "$1" HOME="$1" PATH=/usr/bin:/bin bash -xeo pipefail -c "$2"
}

# try PREFIX COMPILER, once the tree that it was built from is gone.
try() {
    local place
    place=$(mktemp -d -p "$work")
    cp -r "$work/source/tests/conformance/cases/examples" "$place"
    # shellcheck disable=SC2016 # the user's shell expands it
    as_user "$place" "export PATH=$1/bin:\$PATH PKG_CONFIG_PATH=$1/lib/pkgconfig CC=$2 prefix=$1"'
        for hashes in examples/*.hashes; do
            sire-opt -emit=hashes "${hashes%.hashes}.sir" | diff - "$hashes"
        done
        test "$(sire-opt -O2 -eval "@mul(\6, \7)" - <<<"import \"std.sir\"")" = 42
        sire-gen -count=3 | sire-opt -split-input-file -O2 -verify-exec -disable-output
        sire-opt -new-plugin=mine
        make -C mine update-checks check
        $CC "$prefix/share/doc/sire-opt/docs/examples/embed.c" $(pkg-config --cflags --libs sire)
        ls "$prefix"/share/man/man1/sire-opt.1* "$prefix"/share/man/man5/sire-opt.ini.5*'
    # The runner sets PKG_CONFIG_PATH itself, for a build directory.
    PKG_CONFIG_LIBDIR=$1/lib/pkgconfig:$(pkg-config --variable=pc_path pkg-config) quietly \
        python3 "$work/source/tests/docs/run_examples.py" --bin "$1/bin"
}

make_tarball() {
    [ ! -d "$work/dist" ] || return 0
    git clone -q "$work/source" "$work/dist"
    quietly env -C "$work/dist" sh -c 'autoreconf -i && ./configure && make dist'
}

check_tarball() {
    make_tarball
    mkdir "$work/tarball"
    cp "$work"/dist/sire-opt-*.tar.gz "$work/tarball"
    as_user "$work/tarball" "tar xf ./*.tar.gz && cd sire-opt-*/
        ./configure CC=gcc FLEX=false BISON=false --enable-werror --prefix=\$HOME/prefix
        make -j$jobs && make install && cd .. && rm -r sire-opt-*"
    try "$work/tarball/prefix" gcc
}

check_clone() {
    git clone -q --no-hardlinks "$work/source" "$work/clone/tree"
    as_user "$work/clone" "cd tree && autoreconf -i && mkdir _build && cd _build
        ../configure CC=clang --enable-werror --prefix=\$HOME/prefix
        make -j$jobs && make install && cd && rm -rf tree"
    try "$work/clone/prefix" clang
}

check_deb() {
    if dpkg-query -s sire-opt >/dev/null 2>&1; then
        echo "error: a package sire-opt is installed, and this would remove it" >&2
        return 1
    fi
    make_tarball
    mkdir "$work/deb"
    tar xf "$work"/dist/sire-opt-*.tar.gz -C "$work/deb"
    as_user "$work/deb" "cd sire-opt-*/
        DEB_BUILD_OPTIONS=nocheck dpkg-buildpackage --no-sign --build=binary -Pnocheck
        cd .. && rm -r sire-opt-*/"
    trap 'dpkg --purge sire-opt >/dev/null; rm -rf "$work"' EXIT
    quietly dpkg -i "$work"/deb/sire-opt_*.deb
    try /usr gcc
    quietly dpkg --purge sire-opt
    trap 'rm -rf "$work"' EXIT
}

git clone -q --no-hardlinks "$top" "$work/source"
[ $# -gt 0 ] || set -- tarball clone deb
for way in "$@"; do
    case $way in
    tarball) check_tarball ;;
    clone) check_clone ;;
    deb) check_deb ;;
    *) echo "error: '$way' is not tarball, clone or deb" >&2 && exit 2 ;;
    esac
    echo "PASS: $way"
done
