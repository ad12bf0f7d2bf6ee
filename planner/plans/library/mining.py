"""Finds the macros that recur in plans: a step with the nearby ones that make it possible."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from planner.plans.library.summary import Inexpressible, as_action, literals_of
from planner.plans.macro_plan import Macro, MacroPlan, Step
from translate.model.formulas import Literal, conjunction, names_in
from translate.model.task import LiftedTask

MAX_STEPS = 2_000  # of a plan that are looked at
REACH = 4  # steps back
# Each parameter beyond those of its largest action multiplies a macro's instances by the objects.
MORE_PARAMETERS = 1


def recurring(task: LiftedTask, plans: Iterable[MacroPlan]) -> list[tuple[Macro, float]]:
    """Each with the part of the plans' steps that it saves, the greatest first."""
    constants: set[str] = set()
    for action in task.actions:
        constants |= names_in(conjunction(action.precondition, *action.results()))
    counts: Counter[tuple[Step, ...]] = Counter()
    total = 0
    for plan in plans:
        steps = list(islice(plan, MAX_STEPS))
        total += len(steps)
        counts.update(_lifted(run, constants) for run in _runs(task, steps))
    found = []
    for body, times in counts.items():
        parameters = dict.fromkeys(x for step in body for x in step.args if x[0] == "?")
        if times > 1 and len(parameters) <= max(len(x.args) for x in body) + MORE_PARAMETERS:
            macro = Macro("m0", body, parameters)
            with suppress(Inexpressible):
                as_action(task, macro)
                found.append((macro, times * (len(body) - 1) / total))
    return sorted(found, key=lambda x: -x[1])


def _runs(task: LiftedTask, steps: list[Step]) -> Iterator[list[Step]]:
    """Each step after its last supporter, and after its last two."""
    makers: dict[Literal, int] = {}
    for at, step in enumerate(steps):
        try:
            needs, effects = literals_of(task, step)
        except Inexpressible:
            makers.clear()
            continue
        near = sorted({makers[x] for x in needs if makers.get(x, -REACH - 1) >= at - REACH})
        for first in range(max(len(near) - 2, 0), len(near)):
            yield [steps[x] for x in (*near[first:], at)]
        makers.update(dict.fromkeys(effects, at))


def _lifted(steps: list[Step], constants: set[str]) -> tuple[Step, ...]:
    objects = dict.fromkeys(x for step in steps for x in step.args if x not in constants)
    names = {x: f"?x{i}" for i, x in enumerate(objects, 1)}
    return tuple(Step(step.name, tuple(map(names.get, step.args, step.args))) for step in steps)
