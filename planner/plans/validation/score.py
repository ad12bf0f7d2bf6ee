"""What a valid plan costs, and what its broken preferences add to that."""

from collections.abc import Mapping
from typing import NamedTuple

from translate.model.expressions import Atom, Number, linear_form, whole
from translate.model.rules import preference_of, violations
from translate.model.task import LiftedTask

Broken = Mapping[str, list[tuple[str, ...]]]  # by name, the objects for which a preference fails


class PreferenceScore(NamedTuple):
    """Of all preferences of that name."""

    name: str
    violations: int  # 0 if it was kept
    penalty: Number | None  # how much worse they make the metric; None if that is not linear
    objects: tuple[tuple[str, ...], ...]  # for which it is broken, if it stands under `forall`


class Score(NamedTuple):
    cost: Number
    preferences: tuple[PreferenceScore, ...] = ()


def preference_scores(
    task: LiftedTask, values: Mapping[Atom, Number], broken: Broken
) -> tuple[PreferenceScore, ...]:
    """From the values that the metric was read in."""
    counted = [preference_of(change.target) for change in task.changes()]
    names = dict.fromkeys([*broken, *filter(None, counted)])
    if not names:
        return ()
    weights = linear_form(
        tuple(
            values.get(item, 0) if isinstance(item, tuple) and not preference_of(item) else item
            for item in task.metric or ()
        )
    )
    scores = []
    for name in names:
        count = int(values.get(violations(name), 0))
        penalty = None if weights is None else whole(count * weights.get(violations(name), 0))
        objects = tuple([case for case in broken.get(name, ()) if case])
        scores.append(PreferenceScore(name, count, penalty, objects))
    return tuple(scores)
