"""The command, the example and the manual's Python blocks, as an installed package runs them."""

import json
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import tailcut

ROOT = Path(__file__).parents[2]
COMMAND = Path(sysconfig.get_path("scripts")) / "tailcut"


def run(*words):
    return subprocess.run(words, capture_output=True, text=True, timeout=300)


def test_the_command_answers_as_the_function_does():
    Path("f.cnf").write_text("p cnf 2 2\n1 0\n-2 0\n")
    ran = run(COMMAND, "solve", "f.cnf", "--json")
    assert ran.returncode == 10
    assert json.loads(ran.stdout).keys() == tailcut.solve("f.cnf").keys()
    assert run(COMMAND, "--version").stdout == f"tailcut {tailcut.__version__}\n"
    assert run(COMMAND, "solve", "missing.cnf").returncode == 1


def test_the_command_can_start_itself():
    Path("f.cnf").write_text("p cnf 2 2\n1 0\n-2 0\n")
    Path("solvers.toml").write_text((ROOT / "examples/engines.toml").read_text())
    ran = run(COMMAND, "portfolio", "solve", "f.cnf", "--solvers", "solvers.toml")
    assert ran.returncode == 10, ran.stderr


def test_a_base_that_the_command_built_schedules_a_file():
    squares = ("--order", "8", "--holes", "30", "--count", "6", "--out", "squares")
    run(COMMAND, "generate", "qwh", *squares)
    run(COMMAND, "portfolio", "build", "squares", "--timeout", "2", "--out", "base.json")
    Path("new.txt").write_text("1 . .\n. . .\n. . .\n")
    ran = run(COMMAND, "portfolio", "schedule", "base.json", "new.txt", "--json")
    ours = tailcut.Portfolio().fit("base.json").schedule("new.txt")
    assert ours.neighbours == json.loads(ran.stdout)["neighbours"] != []


def test_the_example_gains_from_restarts():
    ran = run(sys.executable, ROOT / "examples/python/queens.py")
    without, luby = map(int, re.findall(r"(\d+) steps", ran.stdout))
    assert luby < without / 2


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_python_runs(page):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert blocks
    ran = run(sys.executable, "-W", "error", "-c", "\n".join(blocks))
    assert ran.returncode == 0, ran.stderr
