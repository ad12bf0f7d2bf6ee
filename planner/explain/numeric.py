"""Why a numeric task's goal is out of reach, by the intervals of its fluents."""

from planner.engines.numeric.intervals import Ranges, interval_of, lattice, missed
from translate.lifted import LiftedTask
from translate.model.numeric.arithmetic import Linear, fixed, linear, variables_in
from translate.model.numeric.conditions import FALSE, Gate
from translate.model.numeric.task import NumericTask
from translate.reading.numbers import spelt

MAX_LINKS = 4


def why_not(lifted: LiftedTask, task: NumericTask, ranges: Ranges) -> list[str]:
    """The reason, and then further lines."""
    condition, text = next(
        ((x, y) for x, y in task.goals if not ranges.possible[x]), (task.goal, "")
    )
    lines, user, seen = [f"the goal {text or 'as a whole'} is unreachable"], "the goal", set[int]()
    while condition != FALSE and condition not in seen and len(seen) < MAX_LINKS:
        seen.add(condition)
        node = task.conditions.nodes[condition]
        while isinstance(node, Gate) and node.parts:
            if node.conjunctive and (form := missed(node, task, ranges.strides)):
                return [*lines, _between(form, task, ranges, user)]
            if not node.conjunctive:
                return lines
            node = task.conditions.nodes[next(x for x in node.parts if not ranges.possible[x])]
        if isinstance(node, Gate):
            break
        variable, form = variables_in(node.formula)[0], linear(node.formula)
        if variable >= task.atoms:
            return lines + ([_beyond(form, node.strict, task, ranges, user)] if form else [])
        value = int(node.holds({variable: 1}))
        operators = (
            x
            for x in task.operators
            for y in x.effects
            if (y.variable, fixed(y.amount)) == (variable, value)
        )
        operator = next((x for x in operators if not ranges.possible[x.precondition]), None)
        if operator is None:
            break
        condition, user = operator.precondition, f"({' '.join(operator.words)})"
        lines.append(f"{user} would change {task.names[variable]}, but never applies.")
    return lines + _without_values(lifted)


def _without_values(lifted: LiftedTask) -> list[str]:
    assert lifted.numbers
    read = [
        y for x in lifted.numbers.comparisons.values() for y in x.difference if isinstance(y, tuple)
    ]
    missing = sorted({x[0] for x in read} - {x[0] for x in lifted.values})
    return [f"Likely slip: :init gives '{name}' no value." for name in missing]


def _named(form: Linear, task: NumericTask) -> str:
    terms = [task.names[x] if y == 1 else f"(* {spelt(y)} {task.names[x]})" for x, y in form.terms]
    return f"(+ {' '.join(terms)})" if terms[1:] else terms[0]


def _beyond(form: Linear, strict: bool, task: NumericTask, ranges: Ranges, user: str) -> str:
    rising = form.terms[0][1] > 0
    form = form if rising else form.times(-1)
    limit = interval_of((form._replace(constant=0),), ranges.intervals)[rising]
    assert not isinstance(limit, float)
    need = ("more than " if rising else "less than ") * strict + spelt(-form.constant)
    bound = f"{'exceed' if rising else 'fall below'} {spelt(limit)}"
    return f"{_named(form, task)} can never {bound}, and {user} needs {need}."


def _between(form: Linear, task: NumericTask, ranges: Ranges, user: str) -> str:
    form = form if form.terms[0][1] > 0 else form.times(-1)
    first, stride = lattice(form._replace(constant=0), task, ranges.strides) or (0, 0)
    steps = f"starts at {spelt(first)} and changes by multiples of {spelt(stride)}"
    return f"{_named(form, task)} {steps}, and {user} needs {spelt(-form.constant)}."
