import math
import pickle

import numpy as np
import pandas as pd
import pytest

import tailcut

# Only `walk` solves the small instances, and only `cdcl` the large ones.
SIZES = [*range(1, 41), *range(101, 141)]
FEATURES = pd.DataFrame({"size": SIZES, "noise": [0, 1] * 40}, index=[f"{n}.cnf" for n in SIZES])
TIMES = pd.DataFrame(
    {"walk": [40] * 40 + [math.inf] * 40, "cdcl": [60] * 40 + [40] * 40}, index=FEATURES.index
)
RUNS = TIMES.clip(upper=60).rename_axis(index="instance", columns="solver").stack().rename("time")


def longest_slot(result):
    return max(result.schedule[0].slots, key=lambda slot: slot.seconds).solver


@pytest.mark.parametrize("method", ["auto", "sunny", "rsr-wg"])
@pytest.mark.parametrize(
    ("times", "features"),
    [
        (TIMES, FEATURES[::-1]),
        (TIMES.to_dict("list"), FEATURES.to_dict("list")),
        (RUNS.reset_index(), FEATURES.rename_axis("instance").reset_index()),
    ],
)
def test_each_instance_gets_its_solver(method, times, features):
    portfolio = tailcut.Portfolio(method).fit(times, features, cutoff=60)
    assert longest_slot(portfolio.schedule({"noise": 0, "size": 20})) == "walk"
    assert longest_slot(portfolio.schedule([120, 0])) == "cdcl"
    assert longest_slot(portfolio.schedule(FEATURES.iloc[-1])) == "cdcl"


def test_the_columns_of_an_array_are_named_by_their_places():
    portfolio = tailcut.Portfolio().fit(TIMES.to_numpy(), FEATURES.to_numpy(), cutoff=60)
    assert longest_slot(portfolio.schedule(np.array([120, 0]))) == "solver1"


def test_a_saved_portfolio_evaluates_as_before():
    portfolio = tailcut.Portfolio("sunny").fit(TIMES, FEATURES, cutoff=60)
    portfolio.save("base.json")
    reports = [it.evaluate() for it in (portfolio, tailcut.Portfolio("sunny").fit("base.json"))]
    assert [(it.solved, it.single_best_solved) for it in reports] == [(80, 40)] * 2
    assert "<svg" in reports[0].to_html()


def test_a_pickled_portfolio_has_the_same_schedules():
    portfolio = tailcut.Portfolio(cores=2, seed=7).fit(TIMES, FEATURES, cutoff=60)
    copy = pickle.loads(pickle.dumps(portfolio))
    for features in ([20, 0], [70, 1], [120, 0]):
        assert copy.schedule(features).schedule == portfolio.schedule(features).schedule
    assert pickle.loads(pickle.dumps(tailcut.Portfolio("sunny"))).fit(TIMES, cutoff=60).reading


@pytest.mark.filterwarnings("ignore::tailcut.InputWarning")
def test_a_frame_is_read_as_its_file_is():
    wide = pd.DataFrame(
        {"hash": ["a", "b", "c"], "x": [3, 120, 120], "y": [120, 9, 120], "family": ["u", "v", "u"]}
    )
    long = wide.melt("hash", ["x", "y"], "algorithm", "runtime")
    long["outcome"] = np.where(long.runtime > 60, "late", "fine")
    for frame, options in [(wide, {}), (long, {"success": ["fine"]})]:
        frame.to_csv("table.csv", index=False)
        for table in (frame, "table.csv"):
            reading = tailcut.Portfolio().fit(table, cutoff=60, **options).reading
            assert "2 solved, 4 timed out" in reading


def test_names_stay_text_in_a_notebook():
    times = TIMES.rename(columns={"walk": "<script>"})
    portfolio = tailcut.Portfolio().fit(times, FEATURES, cutoff=60)
    for page in (portfolio.schedule([1, 0])._repr_html_(), portfolio.evaluate().to_html()):
        assert "<script>" not in page
        assert "&lt;script&gt;" in page


def test_what_does_not_fit_together_is_refused():
    portfolio = tailcut.Portfolio()
    with pytest.raises(tailcut.Error, match="call `fit`"):
        portfolio.schedule([1, 0])
    with pytest.raises(tailcut.Error, match="has features, but no times"):
        portfolio.fit(TIMES, FEATURES.to_numpy(), cutoff=60)
    with pytest.raises(tailcut.Error, match="stands twice"):
        portfolio.fit(pd.concat([TIMES, TIMES]), cutoff=60)
    portfolio.fit(TIMES, FEATURES, cutoff=60)
    with pytest.warns(tailcut.InputWarning, match="such as `noise`"):
        portfolio.schedule({"size": 1})
    for features, hint in [({"sise": 1, "noise": 0}, "sise"), ([1], "2 features"), ({}, "needs")]:
        with pytest.raises(tailcut.Error, match=hint):
            portfolio.schedule(features)
