#!/usr/bin/env bash
# Installs the committed code in each documented way, and has each binary solve, predict and train
# outside the checkout. Arguments go to `cargo install`; `--debug` makes it several times quicker.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$checkout/target}

try() (
  local way=$1
  shift
  cd "$scratch"
  cargo install --quiet --root "$way" "$@"
  cd "$way"
  square=square.pls
  bin/tailcut generate qwh --order 23 --holes 44% >"$square"
  bin/tailcut solve "$square" --engine lookahead --strategy hybrid --exit-zero >answer
  bin/tailcut check "$square" answer
  bin/tailcut predict "$square" --engine lookahead >/dev/null
  bin/tailcut generate qwh --order 20 --holes 175 --count 12 --format cnf --encoding minimal --out formulas
  bin/tailcut collect formulas --engine lookahead --runs 5 --horizon 5 --deadline 100 --out logs
  bin/tailcut train logs --out model.json >/dev/null
  echo "installed from $way: it solves, predicts and trains"
)

try path --locked --path "$checkout" "$@"
try git --locked --git "file://$checkout" tailcut "$@"

cargo package --quiet --no-verify
mkdir "$scratch/unpacked"
patches=()
for crate in "$CARGO_TARGET_DIR"/package/*.crate; do
  name=$(basename "${crate%-*}")
  mkdir "$scratch/unpacked/$name"
  tar -xzf "$crate" -C "$scratch/unpacked/$name" --strip-components 1
  case $name in
  tailcut | tailcut-ipasir) ;;
  *) patches+=(--config "patch.crates-io.$name.path='$scratch/unpacked/$name'") ;;
  esac
done
try packages --path "$scratch/unpacked/tailcut" "${patches[@]}" "$@"
