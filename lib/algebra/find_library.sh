#!/bin/sh
# Prints the folder and the soname of a pkg-config module's library. It fails unless the module is
# exactly one shared ELF library.
set -eu
module=$1
pkg_config=${PKG_CONFIG:-pkg-config}
# shellcheck disable=SC2046 # one word for each library
set -- $("$pkg_config" --libs-only-l "$module")
[ $# -eq 1 ]
for folder in $("$pkg_config" --libs-only-L "$module") "$("$pkg_config" --variable=libdir "$module")"; do
    file=${folder#-L}/lib${1#-l}.so
    [ -f "$file" ] || continue
    dirname "$file"
    objdump -p "$file" | awk '$1 == "SONAME" { print $2; found = 1 } END { exit !found }'
    exit
done
exit 1
