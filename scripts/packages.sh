# shellcheck shell=sh
# Installs Debian packages, or says what is missing. Source it, then call
#
#   need_packages ITEM...   fails unless every item is there afterwards
#   want_packages ITEM...   says what stays missing, and goes on
#
# An ITEM is PACKAGE or PACKAGE=PROOF. A PROOF is a command, a pkg-config module as NAME.pc, or a C
# header as NAME.h; where it is found, the package is not needed. Without dpkg, an item that has no
# proof is taken on trust. Nothing is printed when nothing is missing, and nothing on stdout.

has_command() {
    command -v "$1" >/dev/null 2>&1
}

uses_apt() {
    has_command apt-get && has_command dpkg-query
}

has_item() {
    case $1 in
    *=*.pc) pkg-config --exists "$(basename "${1#*=}" .pc)" 2>/dev/null ;;
    *=*.h) echo "#include <${1#*=}>" | ${CC:-cc} -E - >/dev/null 2>&1 ;;
    *=*) has_command "${1#*=}" ;;
    *) ! uses_apt || [ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ] ;;
    esac
}

# Prints the packages of the missing items, each after a space.
missing_packages() (
    for item in "$@"; do
        has_item "$item" || printf ' %s' "${item%%=*}"
    done
)

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

apt_install() (
    if [ "$(id -u)" != 0 ] && ! has_command sudo; then
        return 1
    fi
    echo "Installing $*" >&2
    as_root true || return 1
    log=$(mktemp)
    trap 'rm -f "$log"' EXIT
    # One unreachable source fails the update, though the others may have all that we need.
    as_root apt-get -q -o Acquire::Retries=3 update >"$log" 2>&1 </dev/null || true
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -q -y --no-install-recommends \
        -o Acquire::Retries=3 -o DPkg::Lock::Timeout=300 install "$@" >>"$log" 2>&1 </dev/null &&
        return
    tail -n 20 "$log" >&2
    return 1
)

# Installs what it can, and prints the packages that are still missing.
obtain_packages() (
    missing=$(missing_packages "$@")
    if [ -n "$missing" ] && uses_apt; then
        # shellcheck disable=SC2086 # one word for each package
        apt_install $missing || true
        missing=$(missing_packages "$@")
    fi
    printf '%s' "$missing"
)

# Homebrew's names for those packages. Apple's own tools have the compiler and LAPACK.
for_homebrew() (
    for package in "$@"; do
        case $package in
        gcc | libc6-dev) echo "First run: xcode-select --install" >&2 ;;
        ninja-build) printf ' ninja' ;;
        gnuplot-nox) printf ' gnuplot' ;;
        gfortran) printf ' gcc' ;;
        pkg-config) printf ' pkgconf' ;;
        python3) printf ' python' ;;
        python3-*) printf ' %s' "${package#python3-}" ;;
        lib*-dev) package=${package#lib} && printf ' %s' "${package%-dev}" ;;
        *) printf ' %s' "$package" ;;
        esac
    done
)

on_macos() {
    [ "$(uname -s)" = Darwin ]
}

# shellcheck disable=SC2086 # one word for each package
need_packages() (
    missing=$(obtain_packages "$@")
    [ -n "$missing" ] || return 0
    if uses_apt; then
        echo "Packages are missing. As root, run: apt-get install$missing" >&2
    elif on_macos; then
        missing=$(for_homebrew $missing)
        [ -z "$missing" ] || echo "Packages are missing. Run: brew install$missing" >&2
    else
        echo "Packages are missing. Install what Debian calls:$missing" >&2
    fi
    return 1
)

want_packages() (
    missing=$(obtain_packages "$@")
    # shellcheck disable=SC2086
    ! on_macos || missing=${missing:+" brew install$(for_homebrew $missing)"}
    [ -z "$missing" ] || echo "Going on without the optional packages:$missing" >&2
)
