#!/usr/bin/env bash
# One set of 200 runs, saved in the ways that people save them, is read as what it is, and so are
# tables of results.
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

.ci/install jq:jq

# Runs tailcut with --json, and checks a condition on the object.
holds() {
  "$TAILCUT" "${@:2}" --json 2>"$scratch/err" | jq --exit-status "$1" >/dev/null ||
    { echo "${*:2}: expected $1" >&2; cat "$scratch/err" >&2; exit 1; }
}
best=(portfolio evaluate --method virtual-best)

for name in clean done-crash outcome t wide; do
  holds '.solved == 17' "${best[@]}" "$data/results-$name.csv"
done
holds '.solved == 17' "${best[@]}" "$data/results-smt.csv" --column "cpu time" --cutoff 60
grep -q 'wrong answers.*line 14' "$scratch/err"
holds '.runs - .finished == 8' analyze "$data/results-t.csv" --engine alder
holds '.finding == "too_few_runs" and .finished == 58' analyze "$data/tasks-benchexec.csv" --column cputime
holds '.held_out.gain.value > 9' analyze "$data/runs-one-stray.csv"
holds '.mean > 27 and .mean < 33 and .racing[1].speedup > 1.8' analyze "$data/seeds-that-fail.csv"
holds '.strategy != "none" and .gain_at_least > 1.1' analyze "$data/short-limit.csv"

# The real tables of the SAT Competition 2022. awk counts the rows in which some solver has a time.
for track in main anni; do
  table=../shared/data/results/sat-${track}2022.csv.xz
  solved=$(xz -dc "$table" | awk -F, 'NR > 1 { for (i = 2; i <= NF; i++) if ($i < 5000) { n++; next } } END { print n }')
  holds ".solved == $solved" "${best[@]}" "$table"
  grep -q 'the limit is 5000 s' "$scratch/err"
done
holds '.instances == 2091' "${best[@]}" ../shared/data/results/long-form.csv.xz
grep -q '4651 solved, 1608 timed out, 1 failed' "$scratch/err"
echo "run times in every form give the right analysis"
