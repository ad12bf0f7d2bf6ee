"""The ground moves of a compressed task, as the kernels take them."""

from collections import defaultdict
from collections.abc import Generator
from math import inf

from planner.engines.numeric.encoding import approximately, encode
from planner.engines.numeric.space import NumericSpace
from planner.engines.numeric.units import Units
from planner.plans.scheduling.interference import Footprint, Interference
from planner.plans.scheduling.schedule import Activity, footprints
from translate.compilations.compression import BUSY, Compressed, Kind, as_kind
from translate.grounding.narrowing import Growth
from translate.grounding.numeric import ground_numeric
from translate.model.expressions import (
    TOTAL_TIME,
    ZERO,
    Number,
    linear_form,
    replaced,
    show_atom,
    terms_in,
    value_of,
)
from translate.model.formulas import Comparison, conjunction
from translate.model.numeric.arithmetic import fixed
from translate.model.numeric.task import NumericTask, Operator
from translate.model.task import Appointment, Durative, LiftedTask
from translate.model.way_back import Compiled, Words
from translate.support.checkpoint import checkpoint

OPERATOR_WORK, FOOTPRINT_WORK = 15_000, 15_000  # ticks


def ground_moves(
    timed: LiftedTask, form: Compressed, epsilon: Number
) -> Generator[Growth, None, "Moves"]:
    """Raises Unsolvable, which says nothing of the timed task."""
    assert timed.metric
    # A goal reads BUSY, or the grounder would drop it. The kernels take durations from it.
    goal = conjunction(form.task.goal, Comparison(">=", (BUSY,), ZERO))
    metric = replaced(timed.metric, {TOTAL_TIME: ZERO})
    task = yield from ground_numeric(Compiled(form.task._replace(goal=goal, metric=metric)))
    busy = task.names.index(show_atom(BUSY)) if show_atom(BUSY) in task.names else -1
    task = task._replace(goal=task.conditions.gate(goal.condition for goal in task.goals[:-1]))
    task = task._replace(operators=_relevant(task, form, busy))
    yield Growth(OPERATOR_WORK * len(task.operators))
    return Moves(timed, form, task, busy, epsilon)


def makespan_weight(task: LiftedTask) -> Number | None:
    """What a unit of time adds to the metric; or None if that is not linear."""
    metric, changed = task.metric or (), task.changed_functions()
    fixed_terms = [x for x in terms_in(metric) if x in task.values and x[0] not in changed]
    form = linear_form(replaced(metric, {term: (task.values[term],) for term in fixed_terms}))
    return None if form is None else form.get(TOTAL_TIME, 0)


def _relevant(task: NumericTask, form: Compressed, busy: int) -> list[Operator]:
    """Those that change what the goal reads, or what another of them reads. With a start come its
    end and its invariant."""
    writers, companions = defaultdict(list), defaultdict(list)
    for number, operator in enumerate(task.operators):
        for effect in operator.effects:
            writers[effect.variable].append(number)
        name, *arguments = operator.words
        if form.moves[name].kind == Kind.INVARIANT:
            companions[as_kind(name, Kind.START), *arguments].append(number)
    writers[busy].clear()
    queue = list(task.conditions.variables([task.goal]))
    seen, kept = set(queue), set[int]()
    for variable in queue:
        checkpoint()
        for number in set(writers[variable]) - kept:
            for each in (number, *companions.get(task.operators[number].words, ())):
                operator = task.operators[each]
                read = task.conditions.variables([operator.precondition, *operator.conditions()])
                fresh = (read | operator.reads()) - seen
                queue += fresh
                seen |= fresh
                kept.add(each)
    return [task.operators[number] for number in sorted(kept)]


class Moves:
    """By operator: `partners` has the start of each end and the end of each start, `invariants` the
    invariant of each start, `times` that of each appointment, and `deadlines` the last time at
    which it may begin. The metric is `weight` times the makespan, plus the operators' prices."""

    def __init__(
        self, timed: LiftedTask, form: Compressed, task: NumericTask, busy: int, epsilon: Number
    ) -> None:
        self.form, self.task, self.busy, self.epsilon = form, task, busy, float(epsilon)
        self._timed, self._interference = timed, Interference(timed, literal=False)
        self._changed = timed.changed_functions()
        self._numbers = {operator.words: number for number, operator in enumerate(task.operators)}
        self._moves = [form.moves[operator.words[0]] for operator in task.operators]
        self.kinds = [int(move.kind) for move in self._moves]
        self.partners = self._related({Kind.START: Kind.END, Kind.END: Kind.START})
        self.invariants = self._related({Kind.START: Kind.INVARIANT})
        self.times = [
            float(move.source.time) if isinstance(move.source, Appointment) else 0.0
            for move in self._moves
        ]
        self.deadlines = self._deadlines()
        encoding = encode(task, [task.goal])
        self.space = NumericSpace(encoding)
        self.units = Units(self.space)
        self.start, self.goal = encoding.values(task.init), encoding.goal(task, task.goal)
        self.time_scale, self.price_scale = encoding.scales[busy], encoding.price_scale
        weight = makespan_weight(timed)
        self.weight = 1.0 if weight is None else float(weight)
        self.other_work = 0
        self._described: dict[int, tuple[tuple[Footprint, ...], float]] = {}

    def work(self) -> int:
        return self.space.work + self.other_work

    def operators(self, moves: list[Words]) -> list[int]:
        """The moves may be those of a form in which other actions are split."""
        found = []
        for name, *arguments in moves:
            names = [name]
            if name.startswith("(whole"):
                names += [as_kind(name, Kind.START), as_kind(name, Kind.END)]
            elif name.startswith("(start"):
                names.append(as_kind(name, Kind.WHOLE))
            found += [self._numbers.get((each, *arguments), -1) for each in names]
        return [number for number in found if number >= 0]

    def describe(self, operator: int) -> tuple[tuple[Footprint, ...], float]:
        """Its footprints, and for how long it may be stretched: to 0, if it may not be."""
        if operator not in self._described:
            self.other_work += FOOTPRINT_WORK
            (_, source, _, limits), arguments = self._moves[operator], self.words(operator)[1:]
            most = 0.0
            terms = [term for limit in limits for term in terms_in(limit)]
            if isinstance(source, Durative) and not any(x[0] in self._changed for x in terms):
                binding = dict(zip(source.parameters, arguments, strict=True))
                values = [value_of(limit, self._timed.values, binding) for limit in limits]
                most = min(map(approximately, values), default=inf)
            found = footprints(self._interference, Activity(source, arguments))
            self._described[operator] = found, most
        return self._described[operator]

    def words(self, operator: int) -> Words:
        return self.task.operators[operator].words

    def _related(self, kinds: dict[Kind, Kind]) -> list[int]:
        found = [-1] * len(self._moves)
        for number, move in enumerate(self._moves):
            if move.kind in kinds:
                name, *arguments = self.words(number)
                found[number] = self._numbers.get((as_kind(name, kinds[move.kind]), *arguments), -1)
        return found

    def _deadlines(self) -> list[float]:
        """An atom that only appointments change keeps the truth that the last of them gives it."""
        task, conditions = self.task, self.task.conditions
        last: dict[int, tuple[float, bool]] = {}
        moved = set()
        for operator, kind, time in zip(task.operators, self.kinds, self.times, strict=True):
            for _, variable, _, amount in operator.effects:
                if kind != Kind.APPOINTMENT:
                    moved.add(variable)
                elif variable < task.atoms:
                    last[variable] = max(
                        last.get(variable, (0, False)), (time, bool(fixed(amount)))
                    )
        expiry = {
            conditions.literal(atom, not truth): time
            for atom, (time, truth) in last.items()
            if atom not in moved
        }
        return [
            min(
                [expiry.get(part, inf) for part in conditions.conjuncts(x.precondition)],
                default=inf,
            )
            if expiry and kind != Kind.APPOINTMENT
            else inf
            for x, kind in zip(task.operators, self.kinds, strict=True)
        ]
