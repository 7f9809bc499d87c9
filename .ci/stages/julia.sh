# shellcheck shell=bash
# The Julia package has C's layouts and passes its tests, which compare it with the command. Its
# example and the manual's run. Debian has no Julia, so it comes from conda-forge if need be.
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
export JULIA_PROJECT=$package
run_julia() { julia --startup-file=no --depwarn=error -O0 "$@"; }

python3 "$top/bindings/abi/layout.py" c layout.c
gcc -I"$prefix/include" layout.c -o layout
python3 "$top/bindings/abi/layout.py" julia layout.jl
chmod +x layout.jl
python3 "$top/bindings/abi/layout.py" compare ./layout ./layout.jl

run_julia "$package/test/runtests.jl"
awk '/^```/ { inside = /julia/; next } inside' "$top/docs/julia.md" >manual.jl
run_julia -e 'foreach(file -> Base.include(Module(), file), ARGS)' \
    "$package/examples/recurrence.jl" manual.jl >printed
grep 'regains 98% of its energy at 157 periods' printed || fail "$(cat printed)"
