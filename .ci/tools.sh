# shellcheck shell=bash
# What Debian does not have ready, fetched once into ~/.cache/libtoda.
. .ci/common.sh

cache=${XDG_CACHE_HOME:-$HOME/.cache}/libtoda

# need_environment NAME CONDA-PACKAGES PYPI-PACKAGES: sets $environment to a folder that has them.
# They come from conda-forge where micromamba is installed, and otherwise from PyPI.
need_environment() {
    local packages
    environment=$cache/$1
    [ "$(cat "$environment/holds" 2>/dev/null)" != "$*" ] || return 0
    rm -rf "$environment"
    if has_command micromamba; then
        read -ra packages <<<"$2"
        quietly micromamba create -y -p "$environment" -c conda-forge "${packages[@]}"
    else
        read -ra packages <<<"$3"
        python3 -m venv "$environment"
        quietly "$environment/bin/python" -m pip install "${packages[@]}"
    fi
    echo "$*" >"$environment/holds"
}

# Runs apt-get with its state in the current folder, so that the host's packages, sources and
# architectures stay as they are. The first call should be `update`.
private_apt() {
    mkdir -p lists/partial cache
    touch status
    apt-get -q -o Acquire::Retries=3 -o Dir::State::Lists="$PWD/lists" \
        -o Dir::State::Status="$PWD/status" -o Dir::Cache="$PWD/cache" "$@"
}

# use_zig TARGET: writes the commands `cc` and `ar` for that target into $tools. Zig is a clang with
# the headers of other systems and a linker for them, which only a recent Meson knows.
use_zig() {
    need_environment zig "zig=0.15 meson>=1.6" "ziglang==0.15.* meson>=1.6"
    local zig=$environment/bin/zig
    [ -x "$zig" ] || zig=$(echo "$environment"/lib/python*/site-packages/ziglang/zig)
    tools=$work/tools-$1
    mkdir -p "$tools"
    cat >"$tools/cc" <<END
#!/bin/bash
# Unlike clang, Zig leaves AVX-512's wide registers off, and its linker takes other flags.
[[ \$* != *-mavx512f* ]] || set -- "\$@" -mevex512
set -- "\${@/#-Wl,--wrap=/-Wl,-wrap,}"
exec "$zig" cc -target $1 -fno-sanitize=undefined "\${@/#-Wl,--fatal-warnings/-Werror}"
END
    cat >"$tools/ar" <<END
#!/bin/bash
# Zig's linker reads no thin archives.
exec "$zig" ar "\${1/%T/}" "\${@:2}"
END
    chmod +x "$tools/cc" "$tools/ar"
    # No library of the host's suits another system.
    export PKG_CONFIG_LIBDIR=$tools CMAKE=false
    export MESON_RSP_THRESHOLD=120000 # `cc` cannot mend flags that come in a file
    export ZIG_GLOBAL_CACHE_DIR=$work/zig ZIG_LOCAL_CACHE_DIR=$work/zig
    # shellcheck disable=SC2317 # scripts/build.sh calls it
    meson() { "$cache/zig/bin/meson" "$@"; }
}
