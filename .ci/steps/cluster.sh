#!/usr/bin/env bash
# --slurm against a real one-node Slurm: a task is killed midway, and a race is cancelled.
set -euo pipefail

if [[ ${1:-} != --inside ]]; then
  .ci/install sbatch:slurm-client slurmctld:slurmctld slurmd:slurmd munged:munge
  exec ../shared/tools/slurm-local bash "$0" --inside
fi

shared=$(realpath ../shared)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/50% it's"
cd "$work/50% it's"

await() {
  for _ in {1..600}; do
    eval "$1" && return
    sleep 0.05
  done
  echo "never true: $1" >&2
  return 1
}

"$TAILCUT" generate qwh --order 30 --holes 322 --balanced --count 4 --out in
collect=("$TAILCUT" collect in --engine lookahead --runs 6 --deadline 100)
"${collect[@]}" --out one

# Slurm's own output pattern and a shell both give % and ' a meaning.
"${collect[@]}" --out many --slurm 2 --sbatch "--job-name='my logs' --time=5" 2>follower.log &
follower=$!
await 'compgen -G "many/*-0000.run.json" >/dev/null'
scancel --signal=KILL --full "$(squeue --noheader --name='my logs' --format=%F | head -n 1)_1"
wait "$follower"
cat follower.log
grep -q 'submitted shard 1 of 2' follower.log
compgen -G 'many/slurm/*_2.out' >/dev/null
diff -r --exclude=slurm --exclude='.*' one many

# The array of a killed follower does not go on beside that of the next.
"${collect[@]}" --out killed --slurm 2 --sbatch "--hold --job-name=orphan" 2>follower.log &
await 'grep -q submitted follower.log'
kill -9 $!
wait $! || true
[[ -n $(squeue --noheader --name=orphan) ]]
"${collect[@]}" --out killed --slurm 2
[[ -z $(squeue --noheader --name=orphan) ]]
diff -r --exclude=slurm one killed

bench=("$TAILCUT" bench in --engine lookahead --runs 1 --deadline 50 --strategy luby:2/8)
"${bench[@]}" --csv one.csv >/dev/null
"${bench[@]}" --csv many.csv --out trials --slurm 2 >/dev/null
diff <(sed 's/,[^,]*$//' one.csv) <(sed 's/,[^,]*$//' many.csv)

squares=(in/*)
"$TAILCUT" solve "${squares[0]}" --slurm 200 --exit-zero >answer
"$TAILCUT" check "${squares[0]}" answer
await '[[ -z $(squeue --noheader) ]]'
squeue --noheader --states=CANCELLED | grep . >/dev/null

# Settings that would hide the job's number, block sbatch, or filter our tasks out.
SBATCH_WAIT=1 SQUEUE_STATES=FAILED SCANCEL_NAME=other \
  "$TAILCUT" solve "${squares[0]}" --slurm 200 --sbatch=--quiet --exit-zero >answer
"$TAILCUT" check "${squares[0]}" answer
await '[[ -z $(squeue --noheader) ]]'

fails_with() {
  local hint=$1
  shift
  if "$TAILCUT" solve "${squares[0]}" "$@" 2>errors; then return 1; fi
  grep -qF -- "$hint" errors || { cat errors; return 1; }
}
fails_with 'MaxArraySize is 1001' --slurm 1001
fails_with 'missing.json' --slurm 1 --engine lookahead --strategy dynamic --model missing.json --sbatch=--output=/dev/null
fails_with 'nowhere/%a' --slurm 1 --sbatch=--output=nowhere/%a

# Cube and conquer: one task is killed, and the other takes over its cubes. With only two holes
# for the first pigeon, that takes seconds rather than minutes.
xz -dc "$shared/data/cnf/hole10.cnf.xz" | sed 's/^ 10 9 8 7 6 5 4 3 / /' >pigeons.cnf
"$TAILCUT" solve pigeons.cnf --engine cubes --without factor --threads 1 --slurm 2 --checkpoint saved \
  --sbatch=--job-name=cubes --exit-zero >answer &
follower=$!
await '[[ $(grep -ls cube\" saved/* | wc -l) == 2 ]]'
scancel --signal=KILL --full "$(squeue --noheader --name=cubes --format=%F | head -n 1)_1"
wait "$follower"
grep -qx 's UNSATISFIABLE' answer
await '[[ -z $(squeue --noheader) ]]'
squeue --noheader --name=cubes --states=all --array --format='%K %T' | grep -v COMPLETED | grep '^1 '
