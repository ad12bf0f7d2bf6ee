"""What a search of Fast Downward's promises. Our own engines keep that, or it is refused."""

from fractions import Fraction
from typing import NamedTuple

from planner.cli.search_option import Call, Keyword, Value, malformed, parse_option
from translate.support.errors import UnsupportedError, did_you_mean

_ADMISSIBLE = """blind hmax hm lmcut pdb cpdbs ipdb zopdbs cegar merge_and_shrink operatorcounting
landmark_cost_partitioning all_states_potential initial_state_potential diverse_potentials
sample_based_potentials""".split()
_INADMISSIBLE = "ff add cea cg goalcount landmark_sum lmcount pref".split()
_SEARCHES = (
    "astar eager eager_greedy eager_wastar lazy lazy_greedy lazy_wastar ehc iterated".split()
)
# What an evaluator is: the cost so far, an admissible estimate, the sum of both, or anything else.
G, H, F, OTHER = "g", "h", "f", "other"


class Promise(NamedTuple):
    optimal: bool = False
    anytime: bool = False
    shortest: bool = False  # optimal, with each step counted as 1
    bound: Fraction | None = None  # a plan costs less
    max_time: Fraction | None = None


class _Kind(NamedTuple):
    role: str
    unknown: str = ""  # a part that we do not know, and so cannot call admissible or not


def promise_of(search: str, definitions: list[str]) -> Promise:
    """Raises SearchOptionError or UnsupportedError."""
    names: dict[str, _Kind] = {}
    for text in definitions:
        definition = parse_option(text)
        if not isinstance(definition, Keyword):
            raise malformed(f"expected NAME=DEFINITION, found '{text}'")
        names[definition.name] = _kind(definition.value, names)
    return _promise(parse_option(search), names)


def _promise(search: Value | Keyword, names: dict[str, _Kind]) -> Promise:
    if not isinstance(search, Call):
        raise malformed("expected a search, such as astar(lmcut())")
    if search.name == "let":
        return _promise(*_let(search, names))
    if search.name not in _SEARCHES:
        hint = did_you_mean(search.name, _SEARCHES)
        raise UnsupportedError(f"the search '{search.name}' is not supported{hint}", "mph")
    bound, max_time = _limit(search, "bound"), _limit(search, "max_time")
    first = search.positional[0] if search.positional else None
    for name in ("eval", "evals", "open", "h", "algorithm_configs", "engine_configs"):
        first = search.keywords.get(name, first)
    if first is None:
        raise malformed(f"'{search.name}' lacks its first argument")
    if search.name == "iterated":
        phases = [_promise(phase, names) for phase in _items(first)]
        bounds = [phase.bound for phase in phases if phase.bound is not None]
        if bound is None and len(bounds) == len(phases):
            bound = max(bounds)
        return Promise(anytime=True, bound=bound, max_time=max_time)
    for value in _items(search.keywords.get("preferred", []), empty=True):
        _kind(value, names)
    kind = _order(search, first, names)
    if kind.unknown:
        cause = (
            f"'{kind.unknown}' is not known, so neither is what '{search.name}' promises with it"
        )
        raise UnsupportedError(cause, "mph")
    optimal, cost_type = kind.role in (G, F), search.keywords.get("cost_type", "normal")
    if cost_type not in ("normal", "one", "plusone"):
        raise malformed("cost_type must be normal, one or plusone")
    if optimal and (cost_type == "plusone" or (cost_type == "one" and bound is not None)):
        cause = (
            f"an optimal search with cost_type={cost_type}{' and a bound' * (cost_type == 'one')}"
        )
        raise UnsupportedError(f"{cause} is not supported", "mph")
    return Promise(optimal, False, optimal and cost_type == "one", bound, max_time)


def _order(search: Call, first: Value, names: dict[str, _Kind]) -> _Kind:
    """What the search expands its states by."""
    if search.name in ("eager", "lazy"):
        kind = _kind(first, names)
    else:
        kinds = [_kind(value, names) for value in _items(first)]
        kind = kinds[0] if len(kinds) == 1 else _Kind(OTHER)
    weighted = search.name == "eager_wastar" and search.keywords.get("w", 1) == 1
    if search.name == "astar" or weighted:
        return kind._replace(role=F if kind.role == H else OTHER)
    if search.name in ("ehc", "lazy_wastar", "eager_wastar") or kind.role not in (G, F):
        return _Kind(OTHER)
    return kind


def _kind(value: Value, names: dict[str, _Kind]) -> _Kind:
    """Of an evaluator, or of an open list, which is that of what it sorts by first."""
    if isinstance(value, str):
        if value not in names:
            raise malformed(f"'{value}' is not defined{did_you_mean(value, names)}")
        return names[value]
    if not isinstance(value, Call):
        raise malformed("expected an evaluator, such as ff()")
    name = value.name
    if name == "let":
        return _kind(*_let(value, names))
    if name in ("g", "const") or name in _ADMISSIBLE or value.get("admissible") == "true":
        zero = name != "const" or value.get("value", 0) == 0
        return _Kind(G if name == "g" else H if zero else OTHER)
    if name in _INADMISSIBLE or name in ("epsilon_greedy", "pareto", "type_based"):
        return _Kind(OTHER)
    if name not in ("single", "tiebreaking", "alt", "sum", "max", "weight"):
        return _Kind(H, name)
    inner = value.get("eval", 0) or value.get("evals") or value.get("sublists") or []
    kinds = [_kind(item, names) for item in _items(inner)]
    roles = sorted(kind.role for kind in kinds)
    unknown = "".join([kind.unknown for kind in kinds if kind.unknown][:1])
    if value.get("pref_only") == "true" or (name == "weight" and value.get("weight", 1) != 1):
        return _Kind(OTHER)
    if len(kinds) == 1 or name == "tiebreaking":
        return kinds[0]
    if (name, roles) == ("sum", [G, H]) or (name == "max" and set(roles) == {H}):
        return _Kind(F if name == "sum" else H, unknown)
    return _Kind(OTHER)


def _let(call: Call, names: dict[str, _Kind]) -> tuple[Value, dict[str, _Kind]]:
    if len(call.positional) != 3 or not isinstance(call.positional[0], str):
        raise malformed("expected let(NAME, DEFINITION, USE)")
    name, definition, use = call.positional
    return use, names | {str(name): _kind(definition, names)}


def _items(value: Value, empty: bool = False) -> list[Value]:
    if value == [] and not empty:
        raise malformed("a list of evaluators or searches is empty")
    return value if isinstance(value, list) else [value]


def _limit(search: Call, name: str) -> Fraction | None:
    value = search.keywords.get(name, "infinity")
    if value != "infinity" and not (isinstance(value, Fraction) and value >= 0):
        raise malformed(f"{name} must be a number, at least 0, or infinity")
    return value if isinstance(value, Fraction) else None
