"""Greedy search with the unary relaxation (Lauer et al., IJCAI 2021), for one wrong goal at a time.

Each fluent atom is split into one atom for each argument. That is coarse, but where a relation has
many arguments, even one pass over the delete relaxation takes too long.
"""

from functools import cache
from heapq import heappop, heappush
from math import prod

from planner.engines.lifted.relaxation import Relaxation
from planner.engines.lifted.rules import Program
from planner.engines.lifted.space import Space
from planner.engines.lifted.task import NumberedTask
from planner.run.progress import Progress, Work
from translate.model.expressions import Atom
from translate.model.formulas import Junction, Literal, literals_in
from translate.model.task import Effect, LiftedTask

MANY_ATOMS = 20_000  # in one relation; below that, FF is quick enough and better informed
MAX_SUCCESSORS = 500  # each is evaluated at once
ATOM_WORK, STATE_WORK = 100, 2_000


def has_wide_relation(task: NumberedTask) -> bool:
    """Whether actions need and add atoms with three variables or more, of which there are many."""
    for schema in task.schemas:
        for pattern in schema.add:
            sizes = [len(task.types[schema.types[~term]]) for term in pattern if term < 0]
            if len(pattern) > 3 and pattern[0] not in task.wanted and prod(sizes) > MANY_ATOMS:
                return True
    return False


def _split(atom: Atom) -> list[Atom]:
    return [(f"({i}){atom[0]}", name) for i, name in enumerate(atom[1:])] or [atom]


def _unary(task: LiftedTask) -> LiftedTask:
    fluents = task.fluents()

    def split(literals: list[Literal]) -> list[Literal]:
        changing = [x for x in literals if x.predicate in fluents and x.positive]
        atoms = [part for literal in changing for part in _split(literal.atom({}))]
        parts = [Literal(atom[0], atom[1:]) for atom in atoms]
        return parts + [x for x in literals if x.predicate not in fluents]

    actions = []
    for action in task.actions:
        pre = split(list(literals_in(action.precondition)))
        added = split(action.results())
        # The deletes are never applied. They only keep those relations from counting as static.
        deleted = [x.negated() for x in pre if x.predicate[0] == "(" or x.predicate in fluents]
        effects = [Effect.plain(added + deleted)]
        actions.append(action._replace(precondition=Junction(True, [*pre]), effects=effects))
    init = [atom for atom in task.init if atom[0] not in fluents]
    goal = Junction(True, [*split(list(literals_in(task.goal)))])
    return task._replace(actions=actions, init=init, goal=goal)


class UnarySearch:
    def __init__(self, space: Space, task: NumberedTask) -> None:
        self._space, self._task = space, task
        self._unary = NumberedTask(_unary(task.source))
        self._shadow = Space(self._unary)
        self._relaxation = Relaxation(self._shadow, self._unary, Program(self._unary))
        self._names = list(task.relations)
        self._parts = cache(self._find_parts)
        self._shown: set[int] = set()

    def run(self) -> Work[list[int] | str]:
        """The steps of a plan, or why there are none."""
        space = self._space
        here = frozenset(space.true_atoms())
        parents: dict[frozenset[int], tuple[frozenset[int], int] | None] = {here: None}
        queue, best = [(len(space.goal) + 1, 0, 0, here)], len(space.goal) + 1
        while queue:
            wrong, _, _, state = heappop(queue)
            space.flip(sorted(state ^ here))
            here = state
            if not space.wrong(space.goal):
                return _path(parents, state)
            steps = space.successors(MAX_SUCCESSORS)
            if steps is None:
                return "a state has too many successors"
            yield Progress(wrong < best, evaluated=1, generated=len(steps))
            best = min(best, wrong)
            for step in steps:
                space.rebase()
                space.take(step)
                changed = space.rebase()
                successor = state.symmetric_difference(changed)
                space.charge(STATE_WORK + ATOM_WORK * len(state))
                if successor not in parents:
                    parents[successor] = state, step
                    if key := self._key(successor):
                        heappush(queue, (*key, len(parents), successor))
                space.flip(changed)
                yield None
        return "the unary relaxation has led nowhere"

    def _key(self, state: frozenset[int]) -> tuple[int, int] | None:
        """The wrong goals, and the estimate for the first."""
        wrong, shadow, rows = (
            self._space.wrong(self._space.goal),
            self._shadow,
            self._space.atoms.rows,
        )
        # Parts of several goals that have been reached must not pass for another.
        tested = [atom for atom in state if rows[atom][0] not in self._task.wanted]
        shown = {part for atom in tested for part in self._parts(atom)}
        shadow.flip(sorted(shown ^ self._shown))
        self._shown, before = shown, shadow.join.work
        target = [2 * part for x in wrong[:1] if not x & 1 for part in self._parts(x >> 1)]
        estimate = self._relaxation.steps_to(target)
        self._space.charge(shadow.join.work - before)
        return None if estimate < 0 else (len(wrong), estimate)

    def _find_parts(self, atom: int) -> list[int]:
        relation, *objects = self._space.atoms.rows[atom]
        unary = self._unary
        parts = _split((self._names[relation], *[self._task.objects[x] for x in objects]))
        return [
            self._shadow.literal((unary.relations[name], *[unary.numbers[x] for x in args])) >> 1
            for name, *args in parts
            if unary.relations.get(name, 0) >= unary.boundary
        ]


def _path(parents: dict, state: frozenset[int]) -> list[int]:
    steps = []
    while parents[state]:
        state, step = parents[state]
        steps.append(step)
    return steps[::-1]
