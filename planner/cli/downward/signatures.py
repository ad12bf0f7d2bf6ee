"""The parameters of Fast Downward's searches and their parts, in order, as of its version 26.6.

A parameter without a default is required. A default also gives the type; `any` stands for one
that says nothing about what a search promises.
"""

from planner.cli.downward.syntax import Call, Value, malformed, parse_option
from translate.support.errors import did_you_mean

_SEARCH = "cost_type=normal bound=infinity max_time=infinity description=any verbosity=normal"
_LAZY = f"randomize_successors=false preferred_successors_first=false random_seed=0 {_SEARCH}"
_EAGER = f"pruning=any {_SEARCH}"
_NAMED = "description=any verbosity=normal"
_H = f"cache_estimates=true {_NAMED}"
_LANDMARKS = f"lm_factory pref=false prog_goal=true prog_gn=true prog_r=true {_H}"
_POTENTIAL = f"max_potential=0 lpsolver=any {_H}"
_CLIMBING = "pdb_max_size=0 collection_max_size=0 num_samples=0 min_improvement=0 max_time=0"
_SEEDED = "random_seed=0 verbosity=normal"
_MULTIPLE = f"""max_pdb_size=0 max_collection_size=0 pattern_generation_max_time=0 total_max_time=0
    stagnation_limit=0 blacklist_trigger_percentage=0 enable_blacklist_on_stagnation=true
    {_SEEDED}"""

SEARCHES = {
    "astar": f"eval lazy_evaluator=any {_EAGER}",
    "eager": f"open reopen_closed=false f_eval=any preferred=any {_EAGER}",
    "eager_greedy": f"evals preferred=any boost=0 {_EAGER}",
    "eager_wastar": f"evals preferred=any reopen_closed=true boost=0 w=1 {_EAGER}",
    "ehc": f"h preferred_usage=any preferred=any {_SEARCH}",
    "iterated": "algorithm_configs pass_bound=true repeat_last=false continue_on_solve=true "
    + _SEARCH,
    "lazy": f"open reopen_closed=false preferred=any {_LAZY}",
    "lazy_greedy": f"evals boost=0 reopen_closed=false preferred=any {_LAZY}",
    "lazy_wastar": f"evals preferred=any reopen_closed=true boost=0 w=1 {_LAZY}",
}
ADMISSIBLE = {
    "blind": _H,
    "hm": f"m=2 {_H}",
    "hmax": f"axioms=any {_H}",
    "lmcut": f"goal_zone_detection=true border_detection=true {_H}",
    "cegar": "subtasks=any max_states=0 max_transitions=0 max_time=0 pick=any "
    + f"use_general_costs=true random_seed=0 {_H}",
    "landmark_cost_partitioning": f"{_LANDMARKS} cost_partitioning=any alm=true lpsolver=any",
    "merge_and_shrink": f"""merge_strategy shrink_strategy label_reduction=any
        prune_unreachable_states=true prune_irrelevant_states=true max_states=0
        max_states_before_merge=0 threshold_before_merge=0 main_loop_max_time=0 {_H}""",
    "operatorcounting": "constraint_generators use_integer_operator_counts=false lpsolver=any "
    + _H,
    "pdb": f"pattern=any {_H}",
    "cpdbs": f"patterns=any max_time_dominance_pruning=0 {_H}",
    "ipdb": f"{_CLIMBING} random_seed=0 max_time_dominance_pruning=0 {_H}",
    "zopdbs": f"patterns=any {_H}",
    "all_states_potential": _POTENTIAL,
    "initial_state_potential": _POTENTIAL,
    "diverse_potentials": f"num_samples=0 max_num_heuristics=0 {_POTENTIAL} random_seed=0",
    "sample_based_potentials": f"num_heuristics=0 num_samples=0 {_POTENTIAL} random_seed=0",
}
UNORDERED = {  # Inadmissible heuristics, and open lists that do not keep to an order.
    **dict.fromkeys(("add", "cea", "ff"), f"axioms=any {_H}"),
    "cg": f"max_cache_size=0 axioms=any {_H}",
    "goalcount": _H,
    "landmark_sum": f"{_LANDMARKS} axioms=any",
    "pref": _NAMED,
    "epsilon_greedy": "eval epsilon=0 random_seed=0 pref_only=false",
    "pareto": "evals state_uniform_selection=false random_seed=0 pref_only=false",
    "type_based": "evaluators random_seed=0",
}
_ALL = {
    **SEARCHES,
    **ADMISSIBLE,
    **UNORDERED,
    "const": f"value=1 {_NAMED}",
    "eval_modify_costs": "nested cost_type=normal",
    "g": _NAMED,
    **dict.fromkeys(("max", "sum"), f"evals {_NAMED}"),
    "weight": f"eval weight=1 {_NAMED}",
    "alt": "sublists boost=0",
    "single": "eval pref_only=false",
    "tiebreaking": "evals unsafe_pruning=true pref_only=false",
    **dict.fromkeys(("null", "stubborn_sets_ec", "stubborn_sets_simple"), "verbosity=normal"),
    "atom_centric_stubborn_sets": "use_sibling_shortcut=true atom_selection_strategy=any "
    + "verbosity=normal",
    "limited_pruning": "pruning min_required_pruning_ratio=0 "
    + "expansions_before_checking_pruning_ratio=0 verbosity=normal",
    "lm_exhaust": "use_unary_relaxation=false verbosity=normal",
    "lm_hm": "m=2 conjunctive_landmarks=true use_orders=true verbosity=normal",
    "lm_merged": "lm_factories verbosity=normal",
    "lm_reasonable_orders_hps": "lm_factory verbosity=normal",
    "lm_rhw": "disjunctive_landmarks=true use_orders=true verbosity=normal",
    "lm_zg": "use_orders=true verbosity=normal",
    "systematic": "pattern_max_size=0 only_interesting_patterns=true verbosity=normal",
    "hillclimbing": f"{_CLIMBING} {_SEEDED}",
    "multiple_cegar": f"use_wildcard_plans=true {_MULTIPLE}",
    "random_patterns": f"bidirectional=true {_MULTIPLE}",
    "greedy": "max_states=0 verbosity=normal",
}
# What earlier versions took, and scripts still have.
_RENAMED = {"engine_configs": "algorithm_configs"}
_DROPPED = ("transform", "continue_on_fail", "only_causal_landmarks", "reasonable_orders", "mpd")
_CHOICES = {
    "cost_type": ("normal", "one", "plusone"),
    "verbosity": ("silent", "normal", "verbose", "debug"),
}


def arguments(call: Call) -> dict[str, Value]:
    """By name, with the defaults. Raises SearchOptionError unless they fit what is known of it."""
    given = {_RENAMED.get(name, name): value for name, value in call.keywords.items()}
    if call.name not in _ALL:
        return given | {str(place): value for place, value in enumerate(call.positional)}
    defaults = dict(word.partition("=")[::2] for word in _ALL[call.name].split())
    if len(call.positional) > len(defaults):
        raise malformed(f"'{call.name}' takes at most {len(defaults)} arguments")
    for name, value in zip(defaults, call.positional, strict=False):
        if name in given:
            raise malformed(f"'{call.name}' is given '{name}' twice")
        given[name] = value
    for name, value in given.items():
        if name not in defaults and name not in _DROPPED:
            raise malformed(f"'{call.name}' has no keyword '{name}'{did_you_mean(name, defaults)}")
        _check(name, value, defaults.get(name, "any"))
    for place, (name, default) in enumerate(defaults.items()):
        if name not in given and not default:
            which = f"argument '{name}'" if place else "first argument"
            raise malformed(f"'{call.name}' lacks its {which}")
        if name not in given and default != "any":
            given[name] = parse_option(default) if default.isdigit() else default  # type: ignore[assignment]
    return given


def _check(name: str, value: Value, default: str) -> None:
    choices = ("true", "false") if default in ("true", "false") else _CHOICES.get(name)
    if choices and value not in choices:
        raise malformed(f"{name} must be {', '.join(choices[:-1])} or {choices[-1]}")
    if default.isdigit() or default == "infinity":
        if value != "infinity" and isinstance(value, Call | list | str):
            raise malformed(f"{name} must be a number or infinity")
