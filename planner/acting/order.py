"""Which steps of a sequential plan must keep their order: those that interfere.

The steps that touch one atom form *groups* in turn. Those of a group touch it in one way that does
not conflict with itself, as reading does. Each step follows all of the group before its own.
"""

from collections import defaultdict
from collections.abc import Iterator

from planner.plans.macro_plan import MacroPlan, Step
from planner.plans.scheduling.interference import Interference, Way
from translate.model.expressions import Atom, show_atom
from translate.model.formulas import Formula, Variables, conjunction, for_all, negation
from translate.model.rules import Modality
from translate.model.task import LiftedTask
from translate.support.checkpoint import checkpoint
from translate.support.errors import UnsupportedError

MAX_STEPS = 10_000

Causes = dict[int, str]  # for one step: the earlier ones that it must follow, each with the reason


def require_short(plan: MacroPlan) -> None:
    """Raises UnsupportedError."""
    if plan.length > MAX_STEPS:
        raise UnsupportedError(f"a plan of over {MAX_STEPS:,} steps has no partial order", "mph")


def predecessors(task: LiftedTask, plan: MacroPlan) -> list[Causes]:
    """For a valid plan. No step is listed that follows from the others."""
    touches = _Touches(task)
    groups: dict[Atom, _Groups] = defaultdict(_Groups)
    found: list[Causes] = []
    ancestors: list[int] = []  # with a bit for each step
    for index, step in enumerate(plan):
        checkpoint()
        causes: dict[int, Atom] = {}
        for atom, way in sorted(touches.of(step).items()):
            for earlier in groups[atom].join(index, way):
                causes.setdefault(earlier, atom)
        direct, implied = {}, 0
        for earlier in sorted(causes, reverse=True):
            if not implied >> earlier & 1:
                direct[earlier] = touches.show(causes[earlier])
                implied |= ancestors[earlier] | 1 << earlier
        found.append(direct)
        ancestors.append(implied)
    return found


class _Groups:
    """The last two, of one atom."""

    def __init__(self) -> None:
        self._way, self._before, self._last = Way.SET, list[int](), list[int]()

    def join(self, index: int, way: Way) -> list[int]:
        """Returns the steps that it must follow."""
        if way != self._way or way == Way.SET:
            self._way, self._before, self._last = way, self._last, []
        self._last.append(index)
        return self._before


class _Touches:
    """The steps that change what a constraint watches all keep their order, as if they set an atom
    that stands for the constraint."""

    def __init__(self, task: LiftedTask) -> None:
        self._actions, self._interference = task.actions, Interference(task, literal=False)
        self._watchers: dict[Atom, list[Atom]] = defaultdict(list)
        for rule in task.all_rules():
            if rule.modality != Modality.AT_END:
                for atom in self._watched(rule.variables, rule.conditions):
                    self._watchers[atom].append(("", rule.show({})))

    def of(self, step: Step) -> dict[Atom, Way]:
        """An atom that it touches in two ways counts as set."""
        ways: dict[Atom, Way] = {}
        for action in self._actions:
            if action.name == step.name and len(action.parameters) == len(step.args):
                for atom, way in self._interference.of_instant(action, step.args).marks:
                    ways[atom] = way if ways.get(atom, way) == way else Way.SET
        written = [atom for atom, way in ways.items() if way != Way.READ]
        return ways | {rule: Way.SET for atom in written for rule in self._watchers.get(atom, ())}

    def show(self, atom: Atom) -> str:
        return show_atom(atom) if atom[0] else atom[1]

    def _watched(self, variables: Variables, conditions: tuple[Formula, ...]) -> Iterator[Atom]:
        """Each condition matters both where it holds and where it fails."""
        for condition in conditions:
            both = for_all(variables, conjunction(condition, negation(condition)))
            yield from self._interference.read_by(both)
