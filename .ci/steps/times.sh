#!/usr/bin/env bash
# One set of 200 runs, saved in the ways that people save them, is read as what it is.
set -euo pipefail
data=../shared/data/faults
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Analyzes times-NAME with any further flags, and checks that the JSON holds a piece of text.
expect() {
  "$TAILCUT" analyze "$data/times-$1" --json "${@:3}" >"$scratch/out" 2>"$scratch/err"
  grep -qF "$2" "$scratch/out" || { echo "times-$1: expected $2" >&2; cat "$scratch"/{out,err} >&2; exit 1; }
}

expect clean.csv '"strategy":"fixed:0.01' --overhead 1ms
cp "$scratch/out" "$scratch/clean"
for name in unit-in-header unit-in-name exit-codes; do
  expect "$name.csv" '"runs":200,"finished":193,' --overhead 1ms
  cmp "$scratch/clean" "$scratch/out"
done
expect total-row.csv '"runs":200,"finished":193,' --overhead 1ms --limit 300ms
grep -q 'line 202: passed over the summary row' "$scratch/err"

# These two hold the same times, a hundred times as long. The second has one run more.
expect as-clock.csv '"runs":200,"finished":193,"horizon":30.0,"median":0.32,' --limit 30s
expect from-bash.txt '"runs":201,"finished":194,"horizon":30.0,"median":0.319,' --limit 30s

expect no-header.csv '"finding":"restarts_help"'
grep -q 'row numbers in column 1' "$scratch/err"
expect clean.csv '"unit":"nodes"' --column nodes
echo "run times in every form give the right analysis"
