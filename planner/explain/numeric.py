"""Why a numeric task's goal is out of reach, by the intervals of its fluents."""

from planner.engines.numeric.intervals import Ranges, interval_of, lattice, missed
from translate.model.expressions import show_atom, show_number
from translate.model.numeric.arithmetic import Linear, constant, linear, variables_in
from translate.model.numeric.conditions import FALSE, Gate, Test
from translate.model.numeric.task import Goal, NumericTask, Operator

MAX_LINKS = 4


def why_not(task: NumericTask, ranges: Ranges) -> list[str]:
    """The reason, and then further lines. It follows impossible conditions back from the goal."""
    impossible = [goal for goal in task.goals if not ranges.possible[goal.condition]]
    condition, text = impossible[0] if impossible else Goal(task.goal, "as a whole")
    lines, user, seen = [f"the goal {text} is unreachable"], "the goal", set[int]()
    while condition != FALSE and condition not in seen and len(seen) < MAX_LINKS:
        seen.add(condition)
        node = task.conditions.nodes[condition]
        while isinstance(node, Gate) and node.conjunctive:
            if form := missed(node, task, ranges.strides):
                return [*lines, _between(form, task, ranges, user)]
            culprit = next(part for part in node.parts if not ranges.possible[part])
            node = task.conditions.nodes[culprit]
        if isinstance(node, Gate):
            return lines
        variable = variables_in(node.formula)[0]
        if variable >= task.atoms:
            return lines + _beyond(node, task, ranges, user)
        operator = _blocked_achiever(node, task, ranges)
        if operator is None:
            break
        condition, user = operator.precondition, show_atom(operator.words)
        lines.append(f"{user} would change {task.names[variable]}, but never applies.")
    return lines


def _blocked_achiever(test: Test, task: NumericTask, ranges: Ranges) -> Operator | None:
    """An operator that would pass a test of an atom, and never applies."""
    (atom,) = variables_in(test.formula)
    wanted = atom, constant(1 if test.holds({atom: 1}) else 0)
    for operator in task.operators:
        achieves = any((effect.variable, effect.amount) == wanted for effect in operator.effects)
        if achieves and not ranges.possible[operator.precondition]:
            return operator
    return None


def _named(form: Linear, task: NumericTask) -> str:
    terms = [
        task.names[index] if weight == 1 else f"(* {show_number(weight)} {task.names[index]})"
        for index, weight in form.terms
    ]
    return terms[0] if len(terms) == 1 else f"(+ {' '.join(terms)})"


def _beyond(test: Test, task: NumericTask, ranges: Ranges, user: str) -> list[str]:
    """A line on the bound that is in the way, if the test is linear."""
    form = linear(test.formula)
    if form is None:
        return []
    rising = form.terms[0][1] > 0
    form = form if rising else form.times(-1)
    low, high = interval_of((form._replace(constant=0),), ranges.intervals)
    limit, verb, beyond = (high, "exceed", "more") if rising else (low, "fall below", "less")
    if isinstance(limit, float):  # It is too large to have been kept.
        return []
    need = show_number(-form.constant)
    if test.strict:
        need = f"{beyond} than {need}"
    return [f"{_named(form, task)} can never {verb} {show_number(limit)}, and {user} needs {need}."]


def _between(form: Linear, task: NumericTask, ranges: Ranges, user: str) -> str:
    form = form if form.terms[0][1] > 0 else form.times(-1)
    first, stride = lattice(form._replace(constant=0), task, ranges.strides) or (0, 0)
    steps = f"starts at {show_number(first)} and changes by multiples of {show_number(stride)}"
    return f"{_named(form, task)} {steps}, and {user} needs {show_number(-form.constant)}."
