"""A timed task as a sequential one, whose plans are scheduled afterwards.

A durative action is *compressed* into one step, or else *split* into its start and its end, so
that others can go between. Appointments become steps, in their order for each atom or fluent. Time
itself is left out. So a plan may not fit its deadlines, and no plan is no proof of anything.
"""

from collections.abc import Collection, Iterator
from enum import IntEnum
from typing import NamedTuple

from translate.compilations.succession import FALSE, TRUE, in_succession
from translate.model.expressions import (
    DURATION,
    TOTAL_TIME,
    ZERO,
    Atom,
    Expression,
    Number,
    replaced,
    sign_of,
    terms_in,
    value_of,
)
from translate.model.formulas import (
    Change,
    Comparison,
    Formula,
    Literal,
    comparisons_in,
    conjunction,
    literals_in,
    operands,
    symbols_in,
)
from translate.model.task import Action, Appointment, Durative, Effect, LiftedTask

BUSY: Atom = ("(busy)",)  # the sum of the durations so far


class Kind(IntEnum):
    PLAIN = 0
    WHOLE = 1
    START = 2
    END = 3
    APPOINTMENT = 4
    INVARIANT = 5  # It is never taken. Its precondition must hold while its action runs.


class Move(NamedTuple):
    """What an action of the sequential task stands for. A whole action, or a start, lasts for
    `least`; or if the schedule needs it, for as long as all of `most` allow."""

    kind: Kind
    source: Action | Durative | Appointment
    least: Expression = ZERO
    most: tuple[Expression, ...] = ()


class Compressed(NamedTuple):
    """The metric of `task` has BUSY in place of the makespan."""

    task: LiftedTask
    moves: dict[str, Move]  # by the name of the action


def compressed(task: LiftedTask, margin: Number, split: Collection[str] = ()) -> Compressed:
    """A duration keeps the `margin` from a strict bound, and from 0 if it has no lower one."""
    pairs = [(action, Move(Kind.PLAIN, action)) for action in task.actions]
    for action in task.durative:
        convert = _split if action.name in split else _whole
        for number, (least, most) in enumerate(_durations(task, action, margin)):
            for step, kind in convert(task, action, _fitting(task, action, least)):
                step = step.replaced({DURATION: least})._replace(name=name_of(action, kind, number))
                if kind != Kind.END:
                    busy = Effect({}, conjunction(), [], [Change("increase", BUSY, least)])
                    step = step._replace(effects=[*step.effects, busy])
                pairs.append((step, Move(kind, action, least, most)))
    steps, due, past = appointments_as_steps(task)
    for step, appointment in zip(steps, task.appointments, strict=True):
        pairs.append((step, Move(Kind.APPOINTMENT, appointment)))
    read = symbols_in(conjunction(task.goal, *[axiom.body for axiom in task.axioms]))
    awaited = [literal for target, literal in past.items() if target[0] in read]
    assert task.metric
    sequential = task.with_actions([step for step, _ in pairs])._replace(
        init=task.init + due,
        values=task.values | {BUSY: 0},
        goal=conjunction(task.goal, *awaited),
        metric=replaced(task.metric, {TOTAL_TIME: (BUSY,)}),
    )
    return Compressed(sequential, {step.name: move for step, move in pairs})


def name_of(action: Durative, kind: Kind, number: int) -> str:
    """No PDDL name holds parentheses. The number tells the choices of a duration apart."""
    return f"({kind.name.lower()}{number}){action.name}"


def as_kind(name: str, kind: Kind) -> str:
    """The name of another move of the same durative action, with the same duration."""
    return f"({kind.name.lower()}{name.lstrip('(abcdefghijklmnopqrstuvwxyz')}"


def envelopes(task: LiftedTask) -> set[str]:
    """The actions that lend something for as long as they run, which some action may need."""
    conditions = [condition for action in task.events() for condition in action.conditions()]
    conditions += [axiom.body for axiom in task.axioms]
    needed = {(x.predicate, x.positive) for each in conditions for x in literals_in(each)}
    tests = [test for condition in conditions for test in comparisons_in(condition)]
    compared = {term[0] for test in tests for term in terms_in(test.difference)}
    found = set()
    for action in task.durative:
        lent = [x for x in action.start.results() if x.negated() in action.end.results()]
        restored = {change.target for change in action.end.changes()}
        borrowed = [change.target for change in action.start.changes() if change.target in restored]
        if any((x.predicate, x.positive) in needed for x in lent):
            found.add(action.name)
        if any(term[0] in compared for term in borrowed):
            found.add(action.name)
    return found


def appointments_as_steps(task: LiftedTask) -> tuple[list[Action], list[Atom], dict[Atom, Literal]]:
    """The steps; the atoms that let the first for each target apply; and for each target, the
    literal that says that all are past."""
    steps, due, past = [], [], dict[Atom, Literal]()
    for number, appointment in enumerate(task.appointments):
        if appointment.target not in past:
            past[appointment.target] = Literal(f"(before){number}", ())
            due.append(past[appointment.target].atom({}))
        before, after = past[appointment.target], Literal(f"(after){number}", ())
        step = appointment.action(f"(at){number}")
        effects = [*step.effects, Effect.plain([before.negated(), after])]
        steps.append(step._replace(precondition=conjunction(before), effects=effects))
        past[appointment.target] = after
    return steps, due, past


def never_negative(task: LiftedTask, expression: Expression, nor_zero: bool = False) -> bool:
    """A quick test: nothing in it changes, is subtracted or is negative."""
    functions = {term[0] for term in terms_in(expression)}
    if "-" in expression or functions & task.changed_functions():
        return False
    numbers = [item for item in expression if not isinstance(item, tuple | str)]
    if functions:
        numbers += [value for term, value in task.values.items() if term[0] in functions]
    least = min(numbers, default=1)
    return least > 0 if nor_zero else least >= 0


def _durations(
    task: LiftedTask, action: Durative, margin: Number
) -> Iterator[tuple[Expression, tuple[Expression, ...]]]:
    """The shortest is the best, unless effects depend on it. Then the longest is worth a try, and
    so is each that just meets a condition, as when a battery is charged until it is full."""
    if fixed := [bound.right for bound in action.bounds if bound.relation == "="]:
        yield fixed[0], (fixed[0],)
        return
    limits: dict[bool, list[Expression]] = {True: [], False: []}
    for bound in action.bounds:
        is_lower = 1 in bound.signs
        inwards = "+" if is_lower else "-"
        away = () if 0 in bound.signs else (margin, inwards)
        limits[is_lower].append((*bound.right, *away))
    lower = [(margin,) if limit == ZERO else limit for limit in limits[True]] or [(margin,)]
    parts = action.start, action.course(), action.end
    if all(part.replaced({DURATION: ZERO}) == part.replaced({}) for part in parts):
        yield from ((limit, tuple(limits[False])) for limit in lower)
        return
    ((step, _),) = _whole(task, action, action.start)
    roots = [_root(test, margin) for test in operands(step.precondition)]
    for limit in dict.fromkeys(filter(None, lower + limits[False] + roots)):
        yield limit, (limit,)


def _root(test: Formula, margin: Number) -> Expression | None:
    """The duration for which a comparison just holds, if that is linear in it."""
    if not isinstance(test, Comparison) or DURATION not in terms_in(test.difference):
        return None
    at_zero, at_one = (replaced(test.difference, {DURATION: (value,)}) for value in (0, 1))
    wanted = 0 if 0 in test.signs else margin * max(test.signs)
    return (*at_zero, wanted, "-", *at_zero, *at_one, "-", "/")


def _fitting(task: LiftedTask, action: Durative, duration: Expression) -> Action:
    """Its start, where that duration is within all its bounds. A comparison that cannot fail is
    left out, as it would keep the task from the classical engines."""
    tests = [bound for bound in action.bounds if bound.right != duration]
    tests += [] if never_negative(task, duration) else [Comparison(">=", (DURATION,), ZERO)]
    needs = [_decided(test.replaced({DURATION: duration})) for test in tests]
    return action.start._replace(precondition=conjunction(action.start.precondition, *needs))


def _decided(test: Comparison) -> Formula:
    if terms_in(test.difference) or "/" in test.difference:
        return test
    return TRUE if sign_of(value_of(test.difference, {}, {})) in test.signs else FALSE


def _whole(task: LiftedTask, action: Durative, start: Action) -> list[tuple[Action, Kind]]:
    step = start
    for part in [*_middle(action), action.end]:
        step = in_succession(task, step, part)
    # Its memories are false before it, and of no use after it.
    return [(step.without_memories(recalled=False), Kind.WHOLE)]


def _middle(action: Durative) -> list[Action]:
    """Under continuous change, the invariant is tested again afterwards."""
    again = [action.during._replace(effects=[])] if action.during.changes() else []
    return [action.course(), *again]


def _split(task: LiftedTask, action: Durative, start: Action) -> list[tuple[Action, Kind]]:
    """One run at a time. All that flows in it does so just before its end."""
    running = Literal(f"(running){action.name}", tuple(action.parameters))

    def turning(literal: Literal) -> Action:
        effects = [Effect.plain([literal])]
        return start._replace(precondition=conjunction(literal.negated()), effects=effects)

    invariant = action.during._replace(effects=[])
    first, last = turning(running), turning(running.negated())
    for part in (start, invariant):
        first = in_succession(task, first, part)
    for part in [*_middle(action), action.end]:
        last = in_succession(task, last, part)
    holds = invariant._replace(precondition=conjunction(running, invariant.precondition))
    return [(first, Kind.START), (last, Kind.END), (holds, Kind.INVARIANT)]
