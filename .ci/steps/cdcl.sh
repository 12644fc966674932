#!/usr/bin/env bash
# A seeded minute of fuzzing the clause-learning engine, with every proof checked by rate, and then the specialists.
set -euo pipefail
# The same features as the main test run, so that nothing is built again.
TAILCUT_FUZZ_SECONDS=60 TAILCUT_FUZZ_SEED=1000 cargo test --all-features --lib cdcl::tests::fuzz -- --nocapture
TAILCUT_FUZZ_SECONDS=8 TAILCUT_FUZZ_SEED=1000 cargo test --all-features --lib specialist::tests -- --nocapture
