#!/usr/bin/env bash
# Checks the answer to every SATLIB formula: a model with `tailcut check`, a refutation with `rate`.
set -euo pipefail
data=../shared/data/satlib
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

count=0
while IFS=$'\t' read -r file expected; do
  status=0
  "$TAILCUT" solve "$data/$file" --timeout 60 >"$scratch/answer" 2>/dev/null || status=$?
  case "$expected:$status" in
  SAT:10) "$TAILCUT" check "$data/$file" "$scratch/answer" >/dev/null 2>&1 ;;
  UNSAT:20)
    "$TAILCUT" convert "$data/$file" "$scratch/plain.cnf" >/dev/null 2>&1
    "$TAILCUT" solve "$data/$file" --timeout 60 --proof "$scratch/proof" --exit-zero >/dev/null 2>&1
    rate "$scratch/plain.cnf" "$scratch/proof" >/dev/null
    ;;
  *) false ;;
  esac || {
    echo "$file should be $expected: exit code $status, or its answer failed the check" >&2
    exit 1
  }
  count=$((count + 1))
done < <(tail -n +2 "$data/answers.tsv" | tr -d '\r')
((count > 0))
echo "$count SATLIB answers are right"
