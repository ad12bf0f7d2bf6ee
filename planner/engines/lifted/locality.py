"""Chooses the objects that matter to the next goal.

A relaxed plan to the nearest goal names them. If that takes too long to find in the whole task, it
is sought among the objects around the last improvement and around a few goals near to it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import chain, islice

from planner.engines.lifted.agenda import Agenda, Target
from planner.engines.lifted.kinds import Kinds
from planner.engines.lifted.relaxation import Relaxation
from planner.engines.lifted.space import Space
from planner.engines.lifted.task import NumberedTask
from planner.run.progress import SLICE, Work

# Units of work for all goals together, to seek them in the whole task. Where steps differ in cost,
# it matters more to find the nearest.
LOOKING, LOOKING_WITH_COSTS = 250_000_000, 1_000_000_000
LEAST_AROUND = 24  # objects, around the last improvement and around each candidate
CANDIDATES = 4  # goals; or fewer, where each takes more objects
FEW = 3  # objects around one, which are enough to say where it is


class Locality:
    """Goals are the space's literals."""

    def __init__(
        self, task: NumberedTask, space: Space, relaxation: Relaxation, agenda: Agenda
    ) -> None:
        self._task, self._space, self._relaxation, self._agenda = task, space, relaxation, agenda
        self._objects_of = {goal: space.atoms.rows[goal >> 1][1:] for goal in space.goal}
        # A goal is filed under its rarest object, so that no object has many.
        counts = Counter(chain.from_iterable(self._objects_of.values()))
        self._goals_at: dict[int, list[int]] = defaultdict(list)
        for goal, objects in self._objects_of.items():
            self._goals_at[min(objects, key=counts.__getitem__, default=-1)].append(goal)
        kinds = Kinds(task)
        self._helpers = kinds.helpers()
        distinct = dict.fromkeys(kind for schema in task.schemas for kind in kinds.of(schema))
        self._kinds = [(kind, sorted(kind)) for kind in distinct if kind & self._helpers]
        patterns = chain(*[x.pre + x.absent + x.add + x.delete for x in task.schemas])
        self._constants = _joined(term for pattern in patterns for term in pattern[1:] if term >= 0)
        looking = LOOKING if task.source.has_unit_costs() else LOOKING_WITH_COSTS
        self._allowance = looking // max(len(space.goal), 1)
        self._around = LEAST_AROUND
        self._recent: list[int] = []  # the objects of what the last improvement made true
        self.is_needed = False  # whether the whole task has ever taken too long
        self.start_again()

    def note(self, literals: list[int]) -> None:
        """These have come to hold."""
        atoms = [self._space.atoms.rows[literal >> 1] for literal in literals if not literal & 1]
        objects = [item for atom in atoms if atom[0] < self._task.holders for item in atom[1:]]
        self._recent = _joined(objects)

    def goals_within(self, objects: list[int] | None) -> Target:
        """The goals about just those objects: the settled ones, and the most urgent."""
        if objects is None:
            return self._agenda.among(self._space.goal)
        inside = set(objects)
        filed = [goal for item in (-1, *objects) for goal in self._goals_at.get(item, ())]
        return self._agenda.among([x for x in filed if inside.issuperset(self._objects_of[x])])

    def is_small(self, objects: list[int]) -> bool:
        return len(objects) < len(self._task.objects) // 2

    def start_again(self) -> None:
        """Each goal earns work for looking at the whole task. It stops looking once in debt."""
        self._credit = 2 * self._allowance

    def relevant(self) -> Work[list[int]]:
        """The objects of a relaxed plan to the nearest goal."""
        if self._credit > 0:
            self._credit += self._allowance
            found = yield from self._relax(None, self.goals_within(None))
            if self._credit > 0:
                return _joined(found, self._constants) if found else []
        self.is_needed = True
        self._around = max(self._around // 2, LEAST_AROUND)
        while self.is_small(scope := self._scope()) and self._around < len(self._task.objects):
            if found := (yield from self._relax(scope, self.goals_within(scope))):
                return _joined(found, self._constants)
            self._around *= 2
        return []

    def with_missing(self, objects: list[int]) -> Work[list[int]]:
        """Also those of a relaxed plan from the space's state, to the goals within them."""
        scope = None if self._credit > 0 else self._space.focus.around(objects, 4 * len(objects))
        found = yield from self._relax(scope, self.goals_within(objects))
        return _joined(objects, found or [])

    def widened(self, objects: list[int]) -> list[int]:
        """Half as many again; and one more of each kind, which may be far away and yet help."""
        around = self._space.focus.around
        inside = set(more := around(objects, 3 * len(objects) // 2))
        others = [islice((x for x in order if x not in inside), 1) for _, order in self._kinds]
        return _joined(more, *[around([item], FEW) for item in chain(*others)])

    def _scope(self) -> list[int]:
        """Where to look for the next goal. It has at least one object of each kind."""
        around, urgent = self._space.focus.around, self._agenda.most_urgent()
        near = around(self._recent, self._around)
        filed = (goal for item in near for goal in self._goals_at.get(item, ()))
        most = max(CANDIDATES * LEAST_AROUND // self._around, 1)
        candidates = [*islice((goal for goal in filed if goal in urgent), most)]
        named = [_joined(self._objects_of[goal]) for goal in candidates or islice(urgent, 1)]
        inside = set(near := _joined(near, *[around(some, self._around) for some in named]))
        absent = [order[0] for kind, order in self._kinds if kind.isdisjoint(inside)]
        near += chain(*[around([item], self._around) for item in absent])
        return _joined(*named, self._constants, filter(self._helpers.__contains__, near))

    def _relax(self, scope: list[int] | None, target: Target) -> Work[list[int]]:
        """The objects of a relaxed plan, if one is found."""
        self._space.focus_on(scope)
        self._relaxation.aim_at(*target)
        while True:
            before = self._space.join.work
            is_paused = self._relaxation.go_on(SLICE)
            if scope is None:
                self._credit -= self._space.join.work - before
            if not is_paused:
                return self._relaxation.objects()
            if scope is None and self._credit <= 0:
                return []
            yield None


def _joined(*lists: Iterable[int]) -> list[int]:
    return list(dict.fromkeys(chain(*lists)))
