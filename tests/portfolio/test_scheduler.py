"""The scheduler, with made-up attempts."""

from collections import Counter
from itertools import repeat
from math import inf

import pytest

from planner.portfolio.attempt import Attempt, Failure, Report, metered
from planner.portfolio.scheduler import FADE, Scheduler
from planner.progress import Progress

SLICE = Report(1_000_000)


class Stage:
    def __init__(self):
        self.turns, self.seen = [], []
        self.scheduler = Scheduler(self.seen.append)

    def enter(self, name, reports=None, end=None, complete=False, **options):
        def steps():
            for report in repeat(SLICE) if reports is None else reports:
                self.turns.append(name)
                yield report
            return end

        self.scheduler.enter([Attempt(name, complete, steps(), **options)])

    def ratio(self, budget):
        self.scheduler.race(budget)
        turns = Counter(self.turns)
        return turns["a"] / turns["b"]


@pytest.fixture
def stage():
    return Stage()


def test_the_core_is_shared_by_work_and_not_by_turns(stage):
    stage.enter("a", share=3)
    stage.enter("b", repeat(Report(2_000_000)))
    assert stage.ratio(10**9) == pytest.approx(6, rel=0.02)


def test_coming_nearer_earns_turns_but_starves_nobody(stage):
    stage.enter("a", repeat(Report(1_000_000, Progress(nearer=True))))
    stage.enter("b")
    assert stage.ratio(10**9) == pytest.approx(4, rel=0.02)


def test_a_stalled_attempt_fades(stage):
    stage.enter("a", fades=True)
    stage.enter("b")
    assert stage.ratio(20 * FADE) < 0.4


def test_a_long_shot_gets_less(stage):
    stage.enter("a", repeat(Report(1_000_000, Progress(promise=1 / 8))))
    stage.enter("b")
    assert stage.ratio(10**9) == pytest.approx(1 / 8, rel=0.05)


def test_one_attempt_can_be_run_to_its_end(stage):
    stage.enter("a")
    stage.enter("b", [SLICE] * 5, "plan")
    assert (stage.scheduler.race(only="b"), set(stage.turns)) == ("plan", {"b"})


def test_a_head_start(stage):
    stage.enter("b")
    stage.enter("a", head_start=5 * SLICE.work)
    stage.scheduler.race(7 * SLICE.work)
    assert "".join(stage.turns) == "aaaaaba"


def test_reporting_no_work_starves_nobody(stage):
    stage.enter("a", repeat(Report(0)))
    stage.enter("b", [SLICE] * 3, "plan")
    assert stage.scheduler.race() == "plan"


def test_only_a_complete_attempt_proves(stage):
    stage.enter("stuck", [], Failure("?"))
    stage.enter("unsuited", [], None, complete=True)
    stage.enter("endless")
    stage.enter("exhausted", [SLICE] * 4, Failure("no state"), complete=True)
    assert stage.scheduler.race() == Failure("no state", proof=True)


def test_an_attempt_cannot_claim_a_proof_that_it_did_not_declare(stage):
    stage.enter("a", [], Failure("pruned", proof=True))
    assert stage.scheduler.race() == Failure("pruned", proof=False)


def test_the_race_goes_on_after_a_result(stage):
    stage.enter("a", [SLICE] * 9, "second")
    stage.enter("b", [SLICE], "first")
    assert [stage.scheduler.race(), stage.scheduler.race()] == ["first", "second"]
    assert not stage.scheduler.race().proof and len(stage.seen) == 10


def test_an_answer_is_not_held_back_by_its_price(stage):
    stage.enter("a", [Report(10**12, Progress(promise=inf))], "plan")
    stage.enter("b")
    assert (stage.scheduler.race(1), stage.turns) == ("plan", ["a"])


def test_a_meter_counts_own_work_only():
    ticks = [0]

    def work():
        ticks[0] += 5
        yield Progress(goals=2)
        ticks[0] += 7

    steps = metered(work(), lambda: ticks[0])
    assert next(steps) == Report(5, Progress(goals=2))
    ticks[0] += 100
    assert list(steps) == [Report(7, Progress(promise=inf))]
