"""Lists the definitions that a plan needs: as they are, or one for each ground macro."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter

from planner.plans.macro_plan import Macro, Step, binding_of, substituted
from translate.support.checkpoint import checkpoint

Part = Step | Macro


class Replacements(dict[Macro, Part]):
    """For each old definition, what takes its place, in terms of its old parameters."""

    def made_in(self, parts: Iterable[Part]) -> list[Part]:
        found = []
        for part in parts:
            if isinstance(part, Macro):
                part = substituted(self[part.definition], binding_of(part))
            found.append(part)
        return found


def definitions_in(parts: Sequence[Part]) -> list[Macro]:
    """Each once, and after those that it uses."""
    return [x for x, _ in _in_order(parts, lambda macro: macro.definition)]


def numbered(parts: Sequence[Part]) -> tuple[list[Part], list[Macro]]:
    """The same parts and their definitions, which are named m1, m2, ... in order of need.

    Equal definitions become one.
    """
    new: dict[Macro, Macro] = {}

    def renamed(parts: Iterable[Part]) -> list[Part]:
        return [new[x.definition].call(x.arguments) if isinstance(x, Macro) else x for x in parts]

    distinct: dict[tuple, Macro] = {}
    for macro in definitions_in(parts):
        body = renamed(macro.parts)
        fresh = Macro(f"m{len(distinct) + 1}", body, macro.parameters)
        new[macro] = distinct.setdefault((macro.parameters, *body), fresh)
    return renamed(parts), list(distinct.values())


def grounded(parts: Sequence[Part], limit: int) -> tuple[list[Part], list[Macro]] | None:
    """The same without parameters; or None if that takes more than `limit` macros."""
    new: dict[Macro, Macro] = {}

    def renamed(parts: Iterable[Part]) -> list[Part]:
        return [new[x] if isinstance(x, Macro) else x for x in parts]

    if _has_more_calls(parts, limit):
        return None
    for macro, body in _in_order(parts, lambda macro: macro):
        new[macro] = Macro(f"m{len(new) + 1}", renamed(body))
    return renamed(parts), list(new.values())


def _has_more_calls(parts: Sequence[Part], limit: int) -> bool:
    """Counts the distinct ground macros by their arguments, far sooner than they could be made."""
    whole = Macro("", parts)
    calls: dict[Macro, set[tuple[str, ...]]] = defaultdict(set, {whole: {()}})
    total = 0
    for definition in [whole, *reversed(definitions_in(parts))]:
        given = calls.pop(definition)
        for part in definition.parts:
            if isinstance(part, Macro):
                checkpoint()
                found = calls[part.definition]
                total -= len(found)
                found.update(_passed_on(given, definition.parameters, part.arguments))
                total += len(found)
                if total > limit:
                    return True
    return False


def _passed_on(
    given: set[tuple[str, ...]], parameters: tuple[str, ...], arguments: tuple[str, ...]
) -> list[tuple[str, ...]]:
    columns = [
        map(itemgetter(parameters.index(name)), given)
        if name in parameters
        else [name] * len(given)
        for name in arguments
    ]
    return list(zip(*columns, strict=True)) if arguments else [()]


def _in_order(
    parts: Sequence[Part], identity: Callable[[Macro], Macro]
) -> list[tuple[Macro, Sequence[Part]]]:
    """Each macro once with its parts, and after those."""
    found: list[tuple[Macro, Sequence[Part]]] = []
    seen = set()
    stack = [(Macro("", ()), parts, iter(parts))]
    while stack:
        for part in stack[-1][2]:
            if isinstance(part, Macro) and (macro := identity(part)) not in seen:
                seen.add(macro)
                if not len(seen) & 1023:
                    checkpoint()
                body = macro.parts
                stack.append((macro, body, iter(body)))
                break
        else:
            found.append(stack.pop()[:2])
    return found[:-1]
