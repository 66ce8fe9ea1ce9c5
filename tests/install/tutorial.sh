#!/bin/sh
# Runs the ```sh blocks of a page in order, in one shell, in an empty folder.
#
#   tutorial.sh PAGE
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
awk '/^```/ { runs = ($0 == "```sh"); next } runs' "$1" >"$work/commands"
[ -s "$work/commands" ] || { echo "$1 has no commands" >&2; exit 1; }

mkdir "$work/folder"
if ! (cd "$work/folder" && timeout 600 bash -ex ../commands) </dev/null >"$work/log" 2>&1; then
    tail -n 40 "$work/log" >&2
    echo "$1: the last command above failed" >&2
    exit 1
fi
echo "$1: every command ran"
