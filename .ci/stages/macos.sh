# shellcheck shell=bash
# The library, the command and the wheel's files compile and link for macOS, on arm64 and x86-64.
# Nothing is run.
. .ci/tools.sh

for cpu in aarch64 x86_64; do
    use_zig "$cpu-macos.12.0"
    cat >"$tools/cross.ini" <<END
[binaries]
c = '$tools/cc'
ar = '$tools/ar'
strip = 'true'
[host_machine]
system = 'darwin'
cpu_family = '$cpu'
cpu = '$cpu'
endian = 'little'
END
    use_build "macos-$cpu" --cross-file "$tools/cross.ini" -Dwheel=true -Doptimization=0 \
        -Dc_args="$quick_kernels"
    compile all
    for file in lib/libtoda.1.dylib tools/toda bindings/python/{libtoda.1.dylib,toda-command}; do
        [ "$(od -An -N4 -tx4 "$build/$file")" = " feedfacf" ] || fail "$file is no Mach-O file"
    done
done
