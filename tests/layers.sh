#!/bin/bash
# The rules of docs/architecture.md that a search can check. Prints each line that breaks one.
set -uo pipefail
cd "$(dirname "$0")/.." || exit

# What each folder of core/ may include, besides itself and the public headers.
declare -A below=(
    [base]=''
    [mesh]='base'
    [dg]='base mesh'
    [registry]='base mesh'
    [solver]='base mesh dg registry'
    [case]='base mesh dg registry solver'
    [store]='base mesh dg registry solver'
    [cli]='base mesh dg registry solver case store'
    [embed]='base mesh dg registry solver case store'
    [include]=''
)

status=0
# forbid RULE PATTERN FOLDER [OPTION OF GREP]...
forbid() {
    grep -rnP --include='*.[ch]' "${@:4}" "$2" "$3"
    (($? == 1)) || { echo "^ $1"; status=1; }
}

for path in core/*/; do
    folder=$(basename "$path")
    allowed="$folder ${below[$folder]-}"
    forbid "core/$folder may include only: $allowed" "^#include \"(?!(${allowed// /|})/)" "$path"
done
layers="${!below[*]}"
forbid 'a plugin uses only the public headers' "^#include [\"<](\.\./)*(core|${layers// /|})/" plugins

speaks='^(?!\s*/?\*).*\b(std(out|err)\b|STD(OUT|ERR)_FILENO|(printf|puts|putchar|perror|_?exit|abort|assert)\()'
# child.c and forks.c end only the processes that they have forked.
forbid 'only core/cli prints or exits' "$speaks" core --exclude-dir=cli --exclude=child.c --exclude=forks.c
forbid 'a plugin never prints or exits' "$speaks" plugins
exit $status
