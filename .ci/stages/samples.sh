# shellcheck shell=bash
# Every fenced c block of the README and the manual compiles against the installed library, and
# runs. A block that defines a plugin goes through `toda check`. One that quotes a file is left to
# scripts/pages.py.
. .ci/common.sh

install_release
mapfile -t pages < <(project_files '*.md')
enter_scratch
for page in "${pages[@]}"; do
    awk -v page="$page" -v stem="${page//\//-}" '
        /^ *```/ && file { close(file); file = ""; next }
        file { print > file }
        /^ *```c *$/ && above !~ /^<!-- [^ ]+ -->$/ {
            file = stem "-" NR ".c"
            printf "#line %d \"%s\"\n", NR + 1, page > file
        }
        { above = $0 }
    ' "$top/$page"
done

read -ra flags <<<"-std=c11 -O2 -Wall -Wextra -Wpedantic -Werror -Wl,-rpath,$prefix/lib \
    $(pkg-config --cflags --libs toda)"
shopt -s nullglob
for sample in *.c; do
    echo "$sample"
    mkdir "$sample.run"
    cd "$sample.run"
    if grep -q toda_plugin_method "../$sample"; then
        gcc -shared -fPIC "../$sample" "${flags[@]}" -o sample.so
        quietly toda check --plugin ./sample.so
    else
        gcc "../$sample" "${flags[@]}" -o sample
        quietly ./sample
    fi
    cd ..
done
