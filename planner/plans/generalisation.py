"""Makes one definition, with parameters, of all the macros that differ only in their objects.

    m1 = (pickup a) (stack a b)
    m2 = (pickup c) (stack c a)       become       m1[?block ?below] = (pickup ?block) (stack ...)

This is Plotkin's least general generalisation. Write each macro's arguments in a row. A column
that has one object throughout keeps it, and equal columns share a parameter. So each macro is
a call of the new definition, and the plan keeps its steps.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import count, zip_longest

from planner.plans.definitions import Part, Replacements, definitions_in, numbered
from planner.plans.macro_plan import Macro, Step, arguments_of, length_of, substituted
from planner.plans.recurring import with_recurring_runs
from translate.support.checkpoint import checkpoint

MAX_PARAMETERS = 10  # Macros that would need more have too little in common.
ParameterNames = Mapping[str, Sequence[str]]  # of each action
Column = tuple[str, ...]


def generalised(parts: Sequence[Part], names: ParameterNames) -> tuple[list[Part], list[Macro]]:
    """As many parts, with the same steps; and their definitions."""
    inner = [part for macro in definitions_in(parts) for part in macro.parts]
    words = {word for part in (*parts, *inner) for word in arguments_of(part)}
    # A plan file could not tell a bracket in a name from the end of a call.
    if any("[" in word or "]" in word for word in words):
        return numbered(parts)
    merged = _merged(with_recurring_runs(parts))
    return numbered(_named(_without_constant_parameters(merged), names))


def _merged(parts: Sequence[Part]) -> list[Part]:
    """From the lowest macros up, as two are alike only if their parts are."""
    calls = Replacements()
    for level in _levels(parts):
        checkpoint()
        alike: dict[tuple, dict[Macro, list[Part]]] = defaultdict(dict)
        for macro in level:
            body = calls.made_in(macro.parts)
            alike[tuple(map(_head, body))][macro] = body
        for bodies in alike.values():
            together = _as_calls(bodies)
            if len(next(iter(together.values())).arguments) <= MAX_PARAMETERS:
                calls.update(together)
                continue
            for macro, body in bodies.items():
                calls.update(_as_calls({macro: body}))
    return calls.made_in(parts)


def _levels(parts: Sequence[Part]) -> list[list[Macro]]:
    heights: dict[Macro, int] = {}
    levels: dict[int, list[Macro]] = defaultdict(list)
    for macro in definitions_in(parts):
        inner = [heights[part.definition] for part in macro.parts if isinstance(part, Macro)]
        heights[macro] = 1 + max(inner, default=0)
        levels[heights[macro]].append(macro)
    return [levels[height] for height in sorted(levels)]


def _head(part: Part) -> object:
    return part.definition if isinstance(part, Macro) else (part.name, len(part.args))


def _as_calls(bodies: dict[Macro, list[Part]]) -> dict[Macro, Macro]:
    """The bodies have the same heads."""
    parameters: dict[Column, str] = {}
    general = []
    for alike in zip(*bodies.values(), strict=True):
        columns = zip(*map(arguments_of, alike), strict=True)
        words = [
            _constant(one) or parameters.setdefault(one, f"?{len(parameters)}") for one in columns
        ]
        general.append(_with_arguments(alike[0], words))
    definition = Macro("", general, parameters.values())
    return {
        macro: definition.call([column[row] for column in parameters])
        for row, macro in enumerate(bodies)
    }


def _constant(column: Column) -> str | None:
    """The one object that it has throughout, if any."""
    return column[0] if len(set(column)) == 1 and column[0][0] != "?" else None


def _with_arguments(part: Part, words: Sequence[str]) -> Part:
    return part.call(words) if isinstance(part, Macro) else Step(part.name, tuple(words))


def _without_constant_parameters(parts: Sequence[Part]) -> list[Part]:
    """A parameter that is given one object in all calls becomes that object."""
    definitions = definitions_in(parts)
    given: dict[Macro, set[Column]] = defaultdict(set)
    constants: dict[Macro, dict[str, str]] = {}
    for macro in [Macro("", parts), *reversed(definitions)]:
        objects = map(_constant, zip(*given[macro], strict=True))
        pairs = zip(macro.parameters, objects, strict=True)
        constants[macro] = {parameter: name for parameter, name in pairs if name}
        for part in macro.parts:
            if isinstance(part, Macro):
                given[part.definition].add(arguments_of(substituted(part, constants[macro])))
    calls = Replacements()
    for macro in definitions:
        left = [name for name in macro.parameters if name not in constants[macro]]
        body = calls.made_in(substituted(part, constants[macro]) for part in macro.parts)
        calls[macro] = Macro("", body, left).call(left)
    return calls.made_in(parts)


def _named(parts: Sequence[Part], names: ParameterNames) -> list[Part]:
    """Each parameter is named after one that it is passed to, with a number if that is taken."""
    calls = Replacements()
    stems: dict[Macro, Sequence[str]] = {}  # the names of each one's parameters, without numbers
    for macro in definitions_in(parts):
        body = calls.made_in(macro.parts)
        wishes = _wishes(body, names, stems)
        new = _new_names(body, wishes)
        definition = Macro("", [substituted(part, new) for part in body], new.values())
        stems[definition] = [wishes[old] for old in new]
        calls[macro] = definition.call(new)
    return calls.made_in(parts)


def _wishes(
    body: list[Part], names: ParameterNames, stems: dict[Macro, Sequence[str]]
) -> dict[str, str]:
    """For each variable, the parameter that it is first passed to. Short parts come first."""
    wishes: dict[str, str] = {}
    for part in sorted(body, key=length_of):
        formal = stems[part.definition] if isinstance(part, Macro) else names.get(part.name, ())
        for word, name in zip_longest(arguments_of(part), formal[: len(arguments_of(part))]):
            is_usable = name is not None and set(name).isdisjoint("[]=")
            wishes.setdefault(word, name if is_usable else "?x")
    return {word: name for word, name in wishes.items() if word[0] == "?"}


def _new_names(body: list[Part], wishes: dict[str, str]) -> dict[str, str]:
    """Those with numbers come last. The best claim to a bare name is that of a variable which the
    shortest parts use, and use least."""
    uses = Counter(word for part in body for word in arguments_of(part))
    shortest = min(map(length_of, body), default=0)
    own = {word for part in body if length_of(part) == shortest for word in arguments_of(part)}
    winners: dict[str, str] = {}
    for old in sorted(wishes, key=lambda old: (old not in own, uses[old])):
        winners.setdefault(wishes[old], old)
    new = {old: name for old, name in wishes.items() if winners[name] == old}
    for old, name in wishes.items():
        numbered_names = (f"{name}-{number}" for number in count(2))
        if old not in new:
            new[old] = next(one for one in numbered_names if one not in new.values())
    return new
