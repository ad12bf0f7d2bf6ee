"""The scheduler, with made-up attempts."""

from collections import Counter
from itertools import repeat
from math import inf

import pytest

from planner.options import Options
from planner.result import Status
from planner.run.attempt import Attempt, Row, Shares, Subject
from planner.run.findings import Failure, Proof
from planner.run.progress import Progress
from planner.run.record import Phase, Record
from planner.run.scheduler import FADE, Scheduler, take_turn

SLICE = Progress(work=1_000_000)


class Stage(Subject):
    ticks, limit = 0, inf

    def __init__(self):
        super().__init__(Record(Options()))
        self.turns, self.scheduler = [], Scheduler()
        self.team = self.scheduler.add_team(self)

    def work(self):
        return self.ticks

    def patience(self, spent):
        return self.limit

    def enter(self, name, reports=None, end=None, share=1, team=None, **columns):
        def steps():
            for report in repeat(SLICE) if reports is None else reports:
                self.turns.append(name)
                yield report
            return end

        team, shares = (
            team or self.team,
            Shares(*(share if isinstance(share, tuple) else (share,) * 4)),
        )
        self.scheduler.enter(
            team, [Attempt(Row(name, "", shares, **columns), self, shares, steps())]
        )
        return team.members[-1]

    def race(self, budget=inf):
        """Until one ends with something to tell."""
        end = self.scheduler.work + budget
        while self.scheduler.work < end and (account := next(self.scheduler.due(), None)):
            turn = take_turn(account.attempt)
            self.scheduler.charge(account, turn)
            if turn.last:
                self.scheduler.remove(account)
                if turn.event:
                    return turn.event
        return None

    def ratio(self, budget):
        self.race(budget)
        turns = Counter(self.turns)
        return turns["a"] / turns["b"]


@pytest.fixture
def stage():
    return Stage()


def test_the_core_is_shared_by_work_and_not_by_turns(stage):
    stage.enter("a", share=3)
    stage.enter("b", repeat(Progress(work=2_000_000)))
    assert stage.ratio(10**9) == pytest.approx(6, rel=0.02)


def test_coming_nearer_earns_turns_but_starves_nobody(stage):
    stage.enter("a", repeat(SLICE._replace(nearer=True)))
    stage.enter("b")
    assert stage.ratio(10**9) == pytest.approx(4, rel=0.02)


def test_a_stalled_attempt_fades(stage):
    stage.enter("a", fades=True)
    stage.enter("b")
    assert stage.ratio(20 * FADE) < 0.4


def test_a_long_shot_gets_less(stage):
    stage.enter("a", repeat(SLICE._replace(priority=1 / 8)))
    stage.enter("b")
    assert stage.ratio(10**9) == pytest.approx(1 / 8, rel=0.05)


def test_one_attempt_can_run_to_its_end(stage):
    stage.enter("b", [SLICE._replace(priority=inf)] * 5, "plan")
    stage.enter("a")
    assert (stage.race(), set(stage.turns)) == ("plan", {"b"})


def test_a_head_start(stage):
    stage.enter("b")
    stage.enter("a", head_start=5 * SLICE.work)
    stage.race(7 * SLICE.work)
    assert "".join(stage.turns) == "aaaaaba"


def test_reporting_no_work_starves_nobody(stage):
    stage.enter("a", repeat(None))
    stage.enter("b", [SLICE] * 3, "plan")
    assert stage.race() == "plan"


def test_only_a_complete_attempt_proves(stage):
    limit = Failure("memory", Status.OUT_OF_MEMORY)
    stage.enter("stuck", [], Failure("?"))
    stage.enter("unsuited", [], None, complete=True)
    stage.enter("stopped", [], limit, complete=True)
    stage.enter("endless")
    stage.enter("exhausted", [SLICE] * 4, Failure("no state"), complete=True)
    assert [stage.race() for _ in "123"] == [Failure("?"), limit, Proof(inf, reason="no state")]


def test_an_attempt_cannot_claim_a_proof_that_it_did_not_declare(stage):
    stage.enter("a", [], Proof(inf, reason="pruned"))
    with pytest.raises(AssertionError):
        stage.race()


def test_the_race_goes_on_after_a_result(stage):
    stage.enter("a", [SLICE] * 9, "second")
    stage.enter("b", [SLICE], "first")
    assert [stage.race() for _ in "123"] == ["first", "second", None] and len(stage.turns) == 10


def test_an_answer_is_not_held_back_by_its_price(stage):
    stage.enter("a", [Progress(work=10**12, priority=inf)], "plan")
    stage.enter("b")
    stage.limit = 1
    stage.scheduler.begin(Phase.LOOK)
    assert (stage.race(), stage.turns) == ("plan", ["a"])


def test_a_brief_phase_ends_with_the_patience(stage):
    stage.enter("a")
    stage.enter("b", share=(0, 1, 0, 0))
    stage.enter("c", [Progress(priority=0), SLICE])
    stage.race(3 * SLICE.work)
    stage.limit = 4 * SLICE.work
    stage.scheduler.begin(Phase.LOOK)
    assert stage.race() is None and "".join(stage.turns) == "acaa" + "abca"


def test_once_no_patience_ends_the_phase_a_finder_pays_for_what_follows_its_plan(stage):
    stage.scheduler.begin(Phase.IMPROVE)
    finder, _ = stage.enter("a"), stage.enter("b")
    stage.enter("c", [SLICE._replace(priority=inf)] * 4, follows="each").finder = finder
    stage.race(12 * SLICE.work)
    assert Counter(stage.turns) == {"a": 2, "b": 6, "c": 4}


def test_a_team_inherits_the_share_of_the_attempt_that_brought_it(stage):
    team = stage.scheduler.add_team(stage, stage.enter("bringer", share=2))
    for name in "aaac":
        stage.enter(name, team=team)
    stage.enter("b")
    assert stage.ratio(10**9) == pytest.approx(1.5, rel=0.02)


def test_a_meter_counts_own_work_only(stage):
    def work():
        stage.ticks += 5
        yield Progress(work=2)
        stage.ticks += 7

    attempt = Attempt(Row("a", "", (1,) * 4), stage, (1,) * 4, work())
    assert take_turn(attempt).work == 7
    stage.ticks += 100
    assert take_turn(attempt)[:3] == (None, 7, True)
