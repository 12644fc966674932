import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tailcut

# Half of the runs take 2 seconds, and the others are stopped after a minute.
TIMES = [2.0] * 20 + [60.0] * 20
STOPPED = [False] * 20 + [True] * 20


@pytest.mark.parametrize(
    ("times", "options"),
    [
        (TIMES, {"timed_out": STOPPED}),
        (np.array(TIMES, dtype=np.float32), {"timed_out": np.array(STOPPED)}),
        (pd.Series(TIMES, index=range(100, 140)), {"limit": 60}),
        (pd.to_timedelta(TIMES, unit="s"), {"limit": "1min"}),
        (pd.to_timedelta(TIMES, unit="s").to_numpy(), {"limit": 60}),
        (TIMES[:20] + [math.inf, None, math.nan, pd.NA] * 5, {"limit": 60}),
        (pd.Series(TIMES, name="kissat"), {"timed_out": STOPPED}),
        (pd.DataFrame({"seconds": TIMES, "timed_out": STOPPED}), {}),
    ],
)
def test_every_form_of_times_gives_what_a_file_gives(times, options):
    Path("times.csv").write_text("time,status\n" + "2,ok\n" * 20 + "60,timeout\n" * 20)
    expected = tailcut.analyze("times.csv", unit="s")
    assert expected.strategy == "fixed:2s"
    assert tailcut.analyze(times, unit="s", **options) == expected


def test_the_name_of_a_column_tells_its_unit():
    report = tailcut.analyze(pd.Series([2000] * 20 + [math.inf] * 20, name="time_ms"), limit="60s")
    assert report == tailcut.analyze(TIMES, STOPPED, unit="s")


def test_times_by_file_are_not_taken_for_seeds():
    by_file = {f"{place}.cnf": time * (1 + place / 99) for place, time in enumerate(TIMES)}
    series = pd.Series(by_file, name="time")
    for times in (by_file, series, series.to_frame()):
        assert tailcut.analyze(times).finding == "too_few_runs"
    assert tailcut.analyze(series, instance_column="none").finding == "restarts_help"
    assert "read 40 runs on 40 instances" in str(tailcut.analyze(series))


def test_an_unmarked_limit_is_a_warning():
    with pytest.warns(tailcut.InputWarning, match="20 runs end at 60"):
        tailcut.analyze(TIMES)


def test_a_notebook_gets_the_page_in_a_frame():
    report = tailcut.analyze(TIMES, STOPPED)
    assert "<svg" in report.to_html()
    assert report._repr_html_().count("<") == 2
    assert str(report).split()[:5] == report.conclusion.split()[:5]


@pytest.mark.parametrize(
    ("times", "timed_out", "hint"),
    [
        ([], None, "no run"),
        ([1, math.nan], None, r"times\[1\] is nan"),
        ([1, -2], None, r"times\[1\]"),
        ([1, 2], [True], "`timed_out` has 1"),
        ([1, 2], ["no", "yes"], "True or False"),
    ],
)
def test_doubtful_times_are_refused(times, timed_out, hint):
    with pytest.raises(tailcut.Error, match=hint):
        tailcut.analyze(times, timed_out)
