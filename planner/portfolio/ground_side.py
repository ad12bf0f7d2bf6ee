"""The ground side: the race for a first plan, a bounded look for cheaper ones, and whatever more
was asked for."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, chain, pairwise
from typing import TYPE_CHECKING

from planner.mph.instance import Instance
from planner.mph.states import distance, wrong
from planner.options import Options
from planner.plans.macro_plan import Step
from planner.portfolio.attempt import Failure
from planner.portfolio.bounds import Bounds
from planner.portfolio.ground_attempts import BY_RANKS, QUALITY, Attempts, Found
from planner.portfolio.scheduler import Scheduler
from planner.progress import Progress
from planner.search.greedy import SLICE
from planner.shortening.shorten import by_improvement, shorten
from planner.shortening.stretch import cost
from translate.sas.task import SASTask
from translate.support.errors import loading

if TYPE_CHECKING:
    from planner.portfolio.proofs import Proofs

# Looking for a cheaper plan may take this many times the work for the first one, within the bounds;
# or, if that is more, a tenth of that work.
POLISH_FACTOR, POLISH_FLOOR, POLISH_CAP = 20, 15_000_000, 90_000_000
# A plan that improves by this factor shows that plans differ widely, and doubles the budget once.
WIDE_GAP = Fraction(8, 5)
CHECK_WORK = 100_000  # ticks for each step between two plans that are handed out, and so checked


class GroundSide:
    """Among its outcomes, None marks a good moment to hand the best plan out."""

    def __init__(
        self, task: SASTask, options: Options, bounds: Bounds, observe: Callable[[Progress], None]
    ) -> None:
        self.instance, self._options = Instance(task), options
        self._bounds, self._observe = bounds, observe
        self._attempts = Attempts(self.instance, options)
        attempts = self._attempts.for_a_first_plan()
        if options.optimal or options.cost_bound is not None or options.attempt:
            attempts += self._proofs.attempts(12 if options.optimal else 2)
        self.scheduler: Scheduler[Found] = Scheduler(observe)
        self.scheduler.enter(x for x in attempts if options.attempt in (None, x.name))

    @cached_property
    def _proofs(self) -> "Proofs":
        with loading():
            from planner.portfolio.proofs import Proofs

        return Proofs(self.instance, self._options, self._bounds)

    def outcomes(
        self, warm_start: Iterable[Step] | None = None
    ) -> Iterator[Found | Failure | None]:
        """The reason why there is no plan; or the first plan, and then ever cheaper ones."""
        given = None if warm_start is None else self.adopted(warm_start, "warm start")
        first = given or self.scheduler.race()
        yield first
        if isinstance(first, Found):
            yield from self.improved(first)

    def improved(self, best: Found) -> Iterator[Found | None]:
        if self._options.attempt:
            return
        if not (self._options.shortest or self._bounds.closed or self._bounds.final):
            for found in self._cheaper(best):
                yield (best := found)
        yield None
        if not self._bounds.settled:
            yield from self._ever_cheaper(best)

    def _ever_cheaper(self, best: Found) -> Iterator[Found | None]:
        with loading():
            from planner.portfolio.improvers import Improvers

        improvers = Improvers(self.instance, self._attempts, self.scheduler, best)
        scheduler: Scheduler[Found] = Scheduler(self._observe)
        optimal = self._options.optimal
        scheduler.enter(self._proofs.attempts(6 if optimal else 1))
        scheduler.enter([] if self._options.shortest else improvers.attempts(1 if optimal else 8))
        handed_out, due = best, 0
        while not self._bounds.settled:
            if not scheduler.running():
                break
            if isinstance(proved := scheduler.race(SLICE), Found):
                yield proved
            elif improvers.best is not best:
                yield (best := improvers.best)
            if best is not handed_out and scheduler.work >= due:
                yield None
                handed_out, due = best, scheduler.work + CHECK_WORK * min(cost(best.plan)[1], 10**4)

    def _cheaper(self, first: Found) -> Iterator[Found]:
        instance, options, scheduler = self.instance, self._options, self.scheduler
        if cost(first.plan)[1] > instance.task.first[-1]:
            # With more steps than facts, it repeats itself. Derivation by ranks may do far better.
            other = scheduler.race(only=BY_RANKS)
            if isinstance(other, Found) and cost(other.plan) < cost(first.plan):
                yield (first := other)
        scheduler.enter(self._attempts.for_a_cheaper_plan(), QUALITY)
        # Shortening regroups the steps, which must not undo a width that was asked for or reported.
        width = first.width if options.engine == "exact" else options.width
        for found in _polish(instance, scheduler, self._bounds, first):
            if _within(instance, found, width):
                yield found

    def adopted(self, steps: Iterable[Step], engine: str) -> Found | None:
        """A plan that was found without grounding. Steps that translation has pruned drop out."""
        instance, task = self.instance, self.instance.task
        numbers = {task.operator_name(x): x for x in range(len(task.operators))}
        actions, state = [], instance.init
        for step in steps:
            operator = numbers.get(" ".join((step.name, *step.args)))
            if operator is not None and instance.allows(operator, state):
                actions.append(instance.action(operator, state))
                state = actions[-1].result(state)
        return None if wrong(instance, state) else Found(by_improvement(instance, actions), engine)


def _polish(
    instance: Instance, scheduler: Scheduler[Found], bounds: Bounds, first: Found
) -> Iterator[Found]:
    """Shortened plans and further plans: the first one found is seldom the cheapest."""
    space = instance.space
    budget = max(min(POLISH_FACTOR * space.work, POLISH_CAP), POLISH_FLOOR, space.work // 10)
    end, bonus = space.work + budget, min(budget, POLISH_CAP)
    best = first
    found: Found | Failure = first
    while isinstance(found, Found):
        for plan in chain([found.plan], shorten(instance, found.plan, budget // 16)):
            if cost(plan) < cost(best.plan):
                best = found._replace(plan=plan)
                yield best
        if cost(best.plan)[1] <= 1 or bounds.closed or bounds.final:
            break
        if cost(first.plan)[0] > WIDE_GAP * cost(best.plan)[0]:
            end, bonus = end + bonus, 0
        found = scheduler.race(end - budget // 3 - space.work)
    for plan in shorten(instance, best.plan, max(end - space.work, budget // 3)):
        yield best._replace(plan=plan)


def _within(instance: Instance, found: Found, width: int | None) -> bool:
    if width is None or found.engine == "search":
        return True
    states = accumulate(found.plan, lambda s, a: a.result(s), initial=instance.init)
    return all(distance(s, t) <= width for s, t in pairwise(states))
