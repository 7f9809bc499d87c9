# shellcheck shell=bash
# Each installed header compiles alone, as C and as C++, and the libraries export just what the
# headers declare.
. .ci/common.sh

install_release
enter_scratch
for header in "$prefix"/include/toda/*.h; do
    name=$(basename "$header")
    printf '#include <toda/%s>\n' "$name" "$name" >"$name.c"
    [ "$name" = toda.h ] || grep -q "<toda/$name>" "$prefix/include/toda/toda.h" ||
        fail "toda.h does not include $name"
done
for compiler in "gcc -std=c99" "clang -std=c11" "g++ -x c++ -std=c++11" \
    "clang++ -x c++ -std=c++17"; do
    $compiler -Wall -Wextra -Wpedantic -Wconversion -Werror -I"$prefix/include" -fsyntax-only ./*.c
done

gcc -I"$prefix/include" -fsyntax-only -aux-info prototypes toda.h.c
sed -nE 's/.* extern [^(]*\b(toda_\w+) \(.*/\1/p' prototypes | grep -vx toda_plugin_method |
    sort >declared
nm -D --defined-only "$prefix/lib/libtoda.so" | awk '$2 != "A" { sub(/@.*/, ""); print $3 }' |
    sort >exported
diff declared exported || fail "The declared (<) and exported (>) symbols differ"

# Linking from C++ fails for any function that is outside extern "C".
{
    echo '#include <toda/toda.h>'
    echo 'void (*functions[])() = {'
    sed 's/.*/(void (*)())&,/' declared
    echo '}; int main() {}'
} | g++ -x c++ - -I"$prefix/include" -L"$prefix/lib" -ltoda

# Hidden symbols can still clash in a static link, so they need a prefix too. Names with a dot are
# the compiler's.
stray=$(nm -g --defined-only "$prefix/lib/libtoda.a" | awk 'NF == 3 && $3 !~ /^todai?_|\./')
[ -z "$stray" ] || fail "libtoda.a has symbols without a prefix: $stray"

version=$(printf '#include <toda/version.h>\n%s\n' \
    'TODA_VERSION_MAJOR.TODA_VERSION_MINOR.TODA_VERSION_PATCH' |
    gcc -I"$prefix/include" -E -P - | tail -n 1 | tr -d ' ')
[ "$(pkg-config --modversion toda)" = "$version" ] || fail "toda.pc is not version $version"
grep -qx "version: $version" "$top/CITATION.cff" || fail "CITATION.cff is not version $version"
soname=$(objdump -p "$prefix/lib/libtoda.so" | awk '$1 == "SONAME" { print $2 }')
[ "$soname" = "libtoda.so.${version%%.*}" ] || fail "The soname is $soname"
echo "$(wc -l <exported) functions in $soname"
