#!/usr/bin/env bash
# Portfolios of the real solvers, on public instances with known answers.
set -euo pipefail
.ci/install cadical:cadical minisat:minisat cryptominisat5:cryptominisat minizinc:minizinc fzn-gecode:flatzinc

data=../shared/data
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The list of solvers in the manual is the one that is tested.
sed -n '/^```toml/,/^```$/{/^```/d;p}' docs/running-portfolios.md > "$work/solvers.toml"

expect() {
  local wanted=$1 answer
  shift
  answer=$("$TAILCUT" portfolio solve "$@" --timeout 60 --json --exit-zero)
  for part in $wanted; do
    grep -qF "$part" <<< "$answer" || { echo "$*: no $part in ${answer:0:400}"; exit 1; }
  done
}

models=$data/minizinc
expect '"OPTIMAL" {"objective":34,"output"' $models/golomb/{golomb.mzn,08.dzn} --solvers "$work/solvers.toml"
expect '"OPTIMAL" {"objective":44,"output"' $models/golomb/{golomb.mzn,09.dzn} --cores 2 --restart-time 0.3
expect '"OPTIMAL" {"objective":55,"output"' $models/jobshop/{jobshop.mzn,jobshop_ft06.dzn} --cores 1
expect '"SAT"' $models/QCP/qcp-10-67-0_ext.mzn
expect '"UNSAT"' $models/QCP/qcp-10-67-10_ext.mzn

"$TAILCUT" generate qwh --order 20 --holes 42% --count 6 --format cnf --out "$work/formulas"
"$TAILCUT" portfolio build "$work/formulas" --solvers "$work/solvers.toml" --timeout 20 --out "$work/base.json" |
  tee "$work/summary"
[ "$(grep -cE ' 6 +0 +0 *$' "$work/summary")" = 4 ]
formulas=("$work"/formulas/*)
for method in auto sunny rsr-wg cma; do
  expect '"SAT"' "${formulas[0]}" --solvers "$work/solvers.toml" --base "$work/base.json" --method $method --cores 2
done

# The same measurements from a real Slurm.
.ci/install sbatch:slurm-client slurmctld:slurmctld slurmd:slurmd munged:munge
../shared/tools/slurm-local "$TAILCUT" portfolio build "$work/formulas" --solvers "$work/solvers.toml" \
  --timeout 20 --out "$work/cluster.json" --slurm 2 > "$work/cluster-summary"
diff <(grep -v json "$work/summary") <(grep -v json "$work/cluster-summary")
diff <(cd "$work/base.runs" && ls ./*.json) <(cd "$work/cluster.runs" && ls ./*.json)
