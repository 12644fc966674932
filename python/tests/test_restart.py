import itertools
import random

import pytest

import tailcut


def gamble(seed):
    """One run in five is short, and its probe says so."""
    rng = random.Random(seed)
    is_lucky = rng.random() < 0.2
    for _ in range(rng.randrange(100, 300) if is_lucky else 10**9):
        yield {"slack": (is_lucky + rng.random() / 2, 2), "glue": rng.randrange(2, 30)}
    return seed


def test_runs_end_at_the_cutoffs_of_the_strategy():
    lengths = []

    def endless(seed):
        lengths.append(0)
        while True:
            lengths[-1] += 1
            yield

    result = tailcut.restart(endless, "luby:scale=10", deadline=125)
    assert lengths == [10, 10, 20, 10, 10, 20, 40, 5]
    assert (bool(result), result.value, result.restarts, result.backtracks) == (False, None, 7, 125)


@pytest.mark.parametrize("strategy", [None, "fixed:300", "geometric", "fixed:5ms"])
def test_the_result_is_that_of_a_run_that_can_be_repeated(strategy):
    result = tailcut.restart(gamble, strategy, seed=3, timeout=60)
    assert result.finished
    assert result.value == result.seed
    assert len(list(itertools.islice(gamble(result.seed), 300))) < 300


def test_glucose_follows_the_glue_that_is_yielded():
    def worsening(seed):
        for step in itertools.count():
            yield {"glue": 2 if step < 200 else 50}

    assert tailcut.restart(worsening, "glucose", deadline=2000).restarts > 0
    with pytest.raises(tailcut.Error, match="glue"):
        tailcut.restart(lambda seed: (None for _ in "ab"), "glucose")


def test_a_model_of_logged_runs_beats_the_best_fixed_cutoff():
    for instance in range(20):
        options = {"instance": f"#{instance}", "seed": instance, "runs": 15}
        tailcut.collect(gamble, "logs", deadline=600, horizon=20, **options)
    assert tailcut.analyze("logs").finding == "restarts_help"
    assert "slack" in str(tailcut.train("logs", "model.json"))

    def cost(**how):
        return sum(tailcut.restart(gamble, seed=seed, **how).backtracks for seed in range(100, 140))

    assert cost(model="model.json") < cost(strategy="fixed:300") / 2
    with pytest.raises(tailcut.Error, match="uses no model"):
        tailcut.restart(gamble, "luby", model="model.json")


def test_restarted_runs_are_logged_too(tmp_path):
    result = tailcut.restart(gamble, "fixed:300", seed=3, log="logs", instance="one")
    assert result.restarts > 0
    assert len(list((tmp_path / "logs").iterdir())) == result.restarts + 1
    report = tailcut.analyze("logs")
    assert (report.runs, report.finished) == (result.restarts + 1, 1)


def test_an_abandoned_run_cleans_up_before_the_next_begins():
    events = []

    def search(seed):
        events.append("begin")
        try:
            yield from range(10)
        finally:
            events.append("end")

    tailcut.restart(search, "fixed:2", deadline=4)
    assert events == ["begin", "end"] * 2


def test_an_exception_of_the_search_comes_through():
    def faulty(seed):
        yield
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        tailcut.restart(faulty)


@pytest.mark.parametrize(
    ("search", "options", "kind", "hint"),
    [
        (gamble(1), {}, TypeError, "function"),
        (lambda seed: 7, {}, TypeError, "never yields"),
        (lambda seed: ("deep" for _ in "a"), {}, TypeError, "'deep'"),
        (gamble, {"strategy": "adaptive"}, tailcut.Error, "model"),
        (gamble, {"strategy": "lubby"}, tailcut.Error, "lubby"),
        (gamble, {"log": "logs"}, tailcut.Error, "instance"),
    ],
)
def test_misuse_is_an_exception(search, options, kind, hint):
    with pytest.raises(kind, match=hint):
        tailcut.restart(search, **options)
