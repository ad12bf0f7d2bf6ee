"""What a search of Fast Downward's promises. Our own engines keep that, or it is refused.

Where it is in doubt whether a search is optimal, it counts as such: a cheapest plan keeps any
weaker promise too.
"""

from fractions import Fraction
from math import inf
from typing import NamedTuple

from planner.cli.downward.signatures import ADMISSIBLE, SEARCHES, UNORDERED, arguments
from planner.cli.downward.syntax import Call, Keyword, Value, malformed, parse_option
from translate.cli.limits import tighter
from translate.support.errors import UnsupportedError, did_you_mean


class Promise(NamedTuple):
    optimal: bool = False
    cost_type: str = "normal"  # what is optimal
    anytime: bool = False
    numbered: bool = False  # whether even a single plan goes to `sas_plan.1`
    bound: Fraction | None = None  # a plan costs less
    partial: bool = False  # whether that bound is only that of its phases
    max_time: Fraction | None = None
    first_time: Fraction | None = None  # for the first plan


class _Key(NamedTuple):
    """What an evaluator or an open list orders states by. Up to a constant, it is `g` times the
    cost so far, plus at most `h` times the true cost that is left."""

    g: Fraction | float = 0
    h: Fraction | float = 0
    flat: bool = True  # whether it is the same for all states but the goal's
    unknown: str = ""  # a part that we do not know, and have taken for admissible


_UNORDERED = _Key(0, inf, False)
_EVALUATORS = "eval evals open h sublists evaluators nested preferred lazy_evaluator f_eval".split()


def promise_of(search: str, definitions: list[str]) -> Promise:
    """Raises SearchOptionError or UnsupportedError."""
    names: dict[str, _Key] = {}
    for text in definitions:
        definition = parse_option(text)
        if not isinstance(definition, Keyword):
            raise malformed(f"expected NAME=DEFINITION, found '{text}'")
        names[definition.name] = _defined(definition.value, names)
    return _promise(parse_option(search), names)


def _promise(search: Value | Keyword, names: dict[str, _Key]) -> Promise:
    """What a user of this search may rely on. `names` has the evaluators that are defined."""
    if not isinstance(search, Call):
        raise malformed("expected a search, such as astar(lmcut())")
    if search.name == "let":
        return _promise(*_let(search, names))
    if search.name not in SEARCHES:
        hint = did_you_mean(search.name, SEARCHES)
        raise UnsupportedError(f"the search '{search.name}' is not supported{hint}", "mph")
    given = arguments(search)
    limits = Promise(bound=_limit(given, "bound"), max_time=_limit(given, "max_time"))
    if search.name == "iterated":
        phases = _items(given["algorithm_configs"])
        return _iterated(given, limits, [_promise(x, names) for x in phases])
    keys = _keys(given, names)
    if search.name == "astar" or search.name.endswith("wastar"):
        weight = _number(given.get("w", Fraction(1)))
        # A lazy search goes by the parent's estimate, which is not admissible for the child.
        keys = [_UNORDERED] if search.name == "lazy_wastar" and weight else keys
        keys = [_sum([_Key(1, 0, False), _weighted(key, weight)]) for key in keys]
    if search.name != "ehc" and all(key.flat and not key.g for key in keys):
        return limits._replace(optimal=True, cost_type="one")  # breadth first
    if search.name == "ehc" or not all(key.g > 0 and key.h <= key.g for key in keys):
        return limits
    for key in keys:
        if key.unknown:
            cause = f"'{key.unknown}' is not known, so neither is what '{search.name}' promises"
            raise UnsupportedError(f"{cause} with it", "mph")
    return limits._replace(optimal=True, cost_type=str(given["cost_type"]))


def _iterated(given: dict[str, Value], limits: Promise, phases: list[Promise]) -> Promise:
    """A phase that finds no plan within its own bound leaves the task to the next."""
    first, bounds = phases[0], [phase.bound for phase in phases if phase.bound is not None]
    loosest = max(bounds) if len(bounds) == len(phases) else None
    bound = tighter(limits.bound, loosest)
    # Whether the first plan is the last.
    last = given["continue_on_solve"] == "false" or (first.optimal and not phases[1:])
    last = (last and first.bound == loosest) or (first.optimal and first.cost_type == "normal")
    return (first if last else Promise(anytime=True))._replace(
        numbered=True,
        bound=bound,
        partial=limits.bound not in (None, bound),
        max_time=limits.max_time,
        first_time=None if "continue_on_fail" in given else first.max_time,
    )


def _keys(given: dict[str, Value], names: dict[str, _Key]) -> list[_Key]:
    """Of the first argument. The others are only checked."""
    found = {}
    for name, value in given.items():
        if name in _EVALUATORS:
            found[name] = [_key(x, names) for x in _items(value, empty=name == "preferred")]
        else:
            _check_parts(value)
    return next((found[name] for name in _EVALUATORS[:7] if name in found), [])


def _check_parts(value: Value) -> None:
    for item in value if isinstance(value, list) else [value]:
        for inner in arguments(item).values() if isinstance(item, Call) else ():
            _check_parts(inner)


def _key(value: Value, names: dict[str, _Key]) -> _Key:
    """How an evaluator orders the open list, as far as that bears on the cost of the plan."""
    if isinstance(value, str):
        if value not in names:
            raise malformed(f"'{value}' is not defined{did_you_mean(value, names)}")
        return names[value]
    if not isinstance(value, Call) or value.name in SEARCHES:
        raise malformed("expected an evaluator, such as ff()")
    if value.name == "let":
        return _key(*_let(value, names))
    name, given = value.name, arguments(value)
    keys = _keys(given, names)
    if name in ADMISSIBLE or given.get("admissible") == "true":
        return _Key(0, 1, name == "blind")
    if name in UNORDERED or name == "lmcount" or given.get("pref_only") == "true":
        return _UNORDERED
    if name in ("g", "const"):
        return _Key(name == "g", 0, name == "const")
    if name == "weight":
        return _weighted(keys[0], _number(given["weight"]))
    if name in ("single", "eval_modify_costs", "tiebreaking"):
        return next((key for key in keys if key.g or not key.flat), keys[0])
    if name == "sum":
        return _sum(keys)
    if name == "max":
        return _sum(keys)._replace(g=max(x.g for x in keys), h=max(x.h for x in keys))
    if name == "alt":  # Each list may yield the plan, so the worst counts.
        return max(keys, key=lambda key: (key.h / key.g if key.g > 0 else inf, not key.flat))
    return _Key(0, 1, False, name)


def _sum(keys: list[_Key]) -> _Key:
    unknown = max(key.unknown for key in keys)
    return _Key(sum(x.g for x in keys), sum(x.h for x in keys), all(x.flat for x in keys), unknown)


def _weighted(key: _Key, weight: Fraction | float) -> _Key:
    if not weight:
        return _Key()
    return key._replace(g=key.g and key.g * weight, h=key.h and max(key.h * weight, 0))


def _defined(value: Value, names: dict[str, _Key]) -> _Key:
    """A name may also stand for what is no evaluator, such as a number."""
    return _key(value, names) if isinstance(value, Call | str) else _UNORDERED


def _let(call: Call, names: dict[str, _Key]) -> tuple[Value, dict[str, _Key]]:
    if len(call.positional) != 3 or call.keywords or not isinstance(call.positional[0], str):
        raise malformed("expected let(NAME, DEFINITION, USE)")
    name, definition, use = call.positional
    return use, names | {str(name): _defined(definition, names)}


def _items(value: Value, empty: bool = False) -> list[Value]:
    if value == [] and not empty:
        raise malformed("a list of evaluators or searches is empty")
    return value if isinstance(value, list) else [value]


def _number(value: Value) -> Fraction | float:
    return value if isinstance(value, Fraction) else inf


def _limit(given: dict[str, Value], name: str) -> Fraction | None:
    value = given[name]
    if isinstance(value, Fraction) and value < 0:
        raise malformed(f"{name} must be a number, at least 0, or infinity")
    return value if isinstance(value, Fraction) else None
