# shellcheck shell=bash
# The Julia package passes its tests, which compare it with the command, and its example and the
# manual's run. Debian has no Julia, so it comes from conda-forge unless one is on the PATH.
. .ci/tools.sh

if ! has_command julia; then
    has_command micromamba || fail "This stage needs julia or micromamba on the PATH."
    need_environment julia "julia>=1.10" ""
    PATH=$PATH:$environment/bin
fi

install_release
enter_scratch
# The package needs no other, so no registry is asked. The colon keeps Julia's own libraries.
export JULIA_DEPOT_PATH=$work/julia: TODA_LIBRARY=$prefix/lib/libtoda.so.1
package=$top/bindings/julia
run_julia() { julia --startup-file=no --depwarn=error -O0 --project="$package" "$@"; }

run_julia "$package/test/runtests.jl"
awk '/^```/ { inside = /julia/; next } inside' "$top/docs/julia.md" >manual.jl
run_julia -e 'foreach(file -> Base.include(Module(), file), ARGS)' \
    "$package/examples/recurrence.jl" manual.jl >printed
grep 'regains 98% of its energy at 157 periods' printed || fail "$(cat printed)"
