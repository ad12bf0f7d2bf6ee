"""Lists the definitions that a plan needs: as they are, or one for each ground macro."""

from collections.abc import Callable, Iterable, Sequence

from planner.plans.macro_plan import Macro, Step
from translate.support.checkpoint import checkpoint

Part = Step | Macro


def definitions_in(parts: Sequence[Part]) -> list[Macro]:
    """Each once, and after those that it uses."""
    return [x for x, _ in _in_order(parts, lambda macro: macro.definition, float("inf")) or ()]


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

    order = _in_order(parts, lambda macro: macro, limit)
    if order is None:
        return None
    for macro, body in order:
        new[macro] = Macro(f"m{len(new) + 1}", renamed(body))
    return renamed(parts), list(new.values())


def _in_order(
    parts: Sequence[Part], identity: Callable[[Macro], Macro], limit: float
) -> list[tuple[Macro, Sequence[Part]]] | None:
    """Each macro once with its parts, and after those."""
    found: list[tuple[Macro, Sequence[Part]]] = []
    seen = set()
    stack = [(Macro("", ()), parts, iter(parts))]
    while stack:
        for part in stack[-1][2]:
            if isinstance(part, Macro) and (macro := identity(part)) not in seen:
                seen.add(macro)
                if len(seen) > limit:
                    return None
                if not len(seen) & 1023:
                    checkpoint()
                body = macro.parts
                stack.append((macro, body, iter(body)))
                break
        else:
            found.append(stack.pop()[:2])
    return found[:-1]
