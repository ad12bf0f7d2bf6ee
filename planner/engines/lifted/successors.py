"""The steps whose conditions on atoms hold in a given state, by the joins of the lifted search."""

from collections.abc import Iterable

from planner.engines.lifted.space import Space
from planner.engines.lifted.task import NumberedTask
from planner.plans.macro_plan import Step
from translate.model.expressions import Atom
from translate.model.formulas import Comparison, Formula, Leaf, conjunction, with_leaves
from translate.model.task import Effect, LiftedTask


class Successors:
    """For a classical task they are just the applicable steps. With numbers there may be more."""

    def __init__(self, task: LiftedTask) -> None:
        self._task = NumberedTask(_conditions_on_atoms(task))
        self._space = Space(self._task, every_step=True)
        self._present = frozenset(self._task.init)
        self._numbers: dict[Atom, int] = {}
        self._steps: list[Step] = []  # by their numbers in the space

    def of(self, atoms: frozenset[Atom]) -> list[Step]:
        """`atoms` are the true ones of the predicates that actions change. A step may repeat."""
        self._space.flip_and_derive(self._numbered(atoms ^ self._present))
        self._present = atoms
        found, rows = self._space.all_successors(), self._space.steps.rows
        for number in range(len(self._steps), len(rows)):
            self._steps.append(Step(*self._task.names(tuple(rows[number]))))
        return [self._steps[number] for number in found]

    def _numbered(self, atoms: Iterable[Atom]) -> list[int]:
        task, found = self._task, []
        for atom in atoms:
            if atom not in self._numbers:
                pattern = (task.relations[atom[0]], *[task.numbers[name] for name in atom[1:]])
                self._numbers[atom] = self._space.literal(pattern) >> 1
            found.append(self._numbers[atom])
        return found


def _conditions_on_atoms(task: LiftedTask) -> LiftedTask:
    """All that depends on a comparison counts as true. Effects only show what may change."""
    uncertain = task.derived_from_numbers()

    def relaxed(leaf: Leaf) -> Formula:
        is_open = isinstance(leaf, Comparison) or leaf.predicate in uncertain
        return conjunction() if is_open else leaf

    actions = [
        action._replace(
            precondition=with_leaves(action.precondition, relaxed),
            effects=[Effect(one.variables, conjunction(), one.literals) for one in action.effects],
        )
        for action in task.actions
    ]
    axioms = [axiom for axiom in task.axioms if axiom.head.predicate not in uncertain]
    return task._replace(actions=actions, axioms=axioms, goal=conjunction(), metric=None)
