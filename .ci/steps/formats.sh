#!/usr/bin/env bash
# Files as people save them get their known answers, and public squares read alike in every format.
set -euo pipefail
data=../shared/data
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
  echo "$1" >&2
  cat "$scratch/out" "$scratch/err" >&2
  exit 1
}

# Solves a file with any further flags, and checks the exit code and any solution.
expect() {
  local file=$1 answer=$2 code=0
  local -A codes=([SAT]=10 [UNSAT]=20 [ERROR]=1)
  "$TAILCUT" solve "$file" --timeout 20 "${@:3}" >"$scratch/out" 2>"$scratch/err" || code=$?
  [[ $code == "${codes[$answer]}" ]] || fail "$file: expected $answer, got exit code $code"
  if [[ $answer == SAT ]]; then
    "$TAILCUT" check "$file" "$scratch/out" >/dev/null 2>>"$scratch/err" || fail "$file: wrong solution"
  fi
}

declare -A messages=(
  [clash.txt]='row 1, column 1 and row 1, column 3'
  [cut-short.cnf.xz]='cut short'
  [letters.txt]='A B C D'
  [nothing.cnf]='empty'
  [overflow.cnf]='limit'
  [quantified.cnf]='QDIMACS'
  [ragged.txt]='row 2'
  [weighted.cnf]='MaxSAT'
  [word.cnf]='line 2'
  [xor-clause.cnf]='^v \(1 -2\|-1 2\) 0'
)

count=0
while IFS=$'\t' read -r name answer note; do
  # The list expects a solver to refuse XOR lines. We solve them.
  [[ $name != xor-clause.cnf ]] || answer=SAT
  expect "$data/awkward/$name" "$answer"
  grep -q "${messages[$name]:-.}" "$scratch/out" "$scratch/err" || fail "$name: not the message expected"
  if [[ $note == *warning* ]]; then
    grep -q '^warning' "$scratch/err" || fail "$name: no warning"
    expect "$data/awkward/$name" ERROR --strict
  elif grep -q '^warning' "$scratch/err"; then
    fail "$name: a needless warning"
  fi
  count=$((count + 1))
done < <(tail -n +2 "$data/awkward/answers.tsv")
((count > 0))

while read -r name answer message; do
  expect "$data/faults/$name" "$answer"
  grep -q "$message" "$scratch/out" "$scratch/err" || fail "$name: not the message expected"
done <<'END'
grid-of-words.csv SAT red green
grid-with-index.csv SAT index
hard-and-soft.wcnf ERROR MaxSAT
lone-zero.cnf UNSAT lone 0 on line 5
padded.cnf.gz SAT ^v
small.cnf.lzma SAT ^v
soft-only.wcnf ERROR MaxSAT
sudoku-box-clash.txt UNSAT row 1, column 1 and row 2, column 2
sudoku-one-line.txt SAT 3x3 boxes
sudoku-pencil-marks.txt SAT ^8 6 7 1 5 9 2 4 3
sudoku-with-borders.txt SAT 3x3 boxes
sudoku-zero-and-blank.csv SAT ^8 6 7 1 5 9 2 4 3
sudoku.csv SAT ^8 6 7 1 5 9 2 4 3
END

# Runs tailcut, whatever its exit code, and expects so many lines that match.
prints() {
  "$TAILCUT" "${@:3}" >"$scratch/out" 2>"$scratch/err" || true
  [[ $(cat "$scratch/out" "$scratch/err" | grep -c "$2") == "$1" ]] || fail "${*:3}: expected $1 of '$2'"
}

faults=$data/faults
for file in "$faults"/sudokus-{one-a-line.txt,with-solutions.csv,in-blocks.txt}; do
  prints 3 '^c 1 solution,' solve "$file" --count
  prints 1 'is correct' check "$file" "$faults/sudokus-with-solutions.csv"
  prints 3 '^s SATISFIABLE' solve "$file"
  cp "$scratch/out" "$scratch/answers"
  prints 1 'is correct' check "$file" "$scratch/answers"
done
prints 1 '^c 1 solution,' solve "$faults/sudoku.csv" --count
cp "$faults/sudoku.csv" "$scratch/grid.csv"
prints 1 'give --sudoku' solve "$scratch/grid.csv" --max-solutions 2
prints 1 'give --sudoku' convert "$scratch/grid.csv" "$scratch/grid.cnf"
"$TAILCUT" convert "$faults/show.cnf" "$scratch/show.cnf"
prints 1 '^c 3 solutions' solve "$scratch/show.cnf" --count
prints 1 '^c 3 solutions' solve "$faults/show-with-remark.cnf" --count
prints 1 '^error.*weights are not used' solve "$faults/weights.cnf" --count
prints 2 '^s ' solve "$faults/wrapped-assumptions.icnf"
[[ $(grep '^s ' "$scratch/out" | xargs) == 's UNSATISFIABLE s SATISFIABLE' ]] || fail "wrapped assumptions"

for file in "$data"/latin/formats/*; do
  expect "$file" SAT
done
for twin in qwhdec.order18.holes120.1.{col,txt} qwh.order18.holes120.pls; do
  "$TAILCUT" convert "$data/latin/formats/$twin" "$scratch/twin.pls" --strict
  diff --ignore-space-change --ignore-blank-lines "$data/latin/formats/qwh.order18.holes120.pls" "$scratch/twin.pls"
done
echo "$count awkward files and every format of squares give the right answer"
