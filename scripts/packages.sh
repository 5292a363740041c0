# shellcheck shell=bash
# install_missing PACKAGE...: installs those of the Debian packages that are not there, and says so.

install_missing() {
    local missing=() package as_root=()
    if ! command -v dpkg-query >/dev/null; then
        return 0 # not Debian; configure says what is missing
    fi
    local installed
    installed=$(dpkg-query -W -f='${Package} ${db:Status-Status}\n' "$@" 2>/dev/null || true)
    for package in "$@"; do
        grep -qx "$package installed" <<<"$installed" || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing missing packages: ${missing[*]}" >&2
    if [ "$(id -u)" -ne 0 ]; then
        command -v sudo >/dev/null || {
            echo "That needs root. Have someone run: apt-get install ${missing[*]}" >&2
            return 2
        }
        as_root=(sudo)
    fi
    "${as_root[@]}" apt-get update -qq </dev/null >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null >&2
}

# FileCheck and lit are in a package that carries the version of Debian's llvm in its name.
install_llvm_tools() {
    local version
    version=$(dpkg-query -W -f='${Version}' llvm 2>/dev/null) || return 0
    version=${version#*:}
    install_missing "llvm-${version%%.*}-tools"
}
