#!/usr/bin/env bash
# The Python package installs in a fresh environment, and passes its checks there.
set -euo pipefail
environment=$(mktemp -d)
trap 'rm -rf "$environment"' EXIT

python3 -c "import ensurepip" || { apt-get update -qq && apt-get install -y -qq python3-venv >/dev/null; }
python3 -m venv "$environment"
export PATH="$environment/bin:$PATH"
pip install --quiet '.[test]'

ruff format --check
ruff check
mypy
python -m mypy.stubtest tailcut._native
pytest --quiet
