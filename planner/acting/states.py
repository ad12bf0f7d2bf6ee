"""A state from atoms and values, as a robot's sensors give them."""

from collections.abc import Iterable, Mapping, Sequence

from planner.plans.validation.state import Facts, Observed, State, split
from translate.model.expressions import Number, as_number, show_number
from translate.reading.source import Source, from_text
from translate.reading.task import Reading, read_task

Term = str | Sequence[str]


def observed_state(
    domain: Source,
    problem: Source,
    atoms: Iterable[Term],
    values: Mapping[Term, Number | float],
    keeps_static: bool,
) -> State:
    """They are read as the problem's `:init`, with one on each line. Raises InputError."""
    reading = Reading(domain, problem)
    task = reading.checked()
    facts = [*map(_text, atoms)]
    facts += [f"(= {_text(term)} {_number(value)})" for term, value in values.items()]
    before, after = (" ".join(part.split()) for part in reading.problem.around(":init"))
    text = "".join([f"(:init {fact})\n" for fact in facts])
    lines = f"{before} {text} {after}"
    seen = read_task(domain, from_text("<state>", lines))
    fixed, changing = split(task, frozenset(seen.init), seen.values)
    if keeps_static:
        own, _ = split(task, frozenset(task.init), task.values)
        fixed = Facts(own.atoms | fixed.atoms, own.values | fixed.values)
    return State(Observed(*fixed), changing)


def _text(term: Term) -> str:
    words = term.strip().removeprefix("(").removesuffix(")") if isinstance(term, str) else term
    return f"({words if isinstance(words, str) else ' '.join(words)})"


def _number(value: Number | float) -> str:
    return show_number(as_number(value))
