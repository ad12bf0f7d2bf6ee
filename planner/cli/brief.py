"""A result for people to read: the macros, the steps, the cost and the time.

Editors parse this too. To them a line is a step if it is all in parentheses, and gives the plan's
cost if it ends in the word and a number. No other line here does either.
"""

from collections.abc import Sequence

from planner.cli.outcome import changes, optimality
from planner.cli.preferences import preference_lines
from planner.explain.meanings import Meanings
from planner.plans.macro_plan import Macro
from planner.plans.outline import Loop, families, loops_in, uses_in
from planner.plans.plan import Plan
from planner.plans.validation.check import Validator
from planner.plans.writer import decimal, parts_of, timed_line
from planner.result import Result, Status
from translate.model.expressions import Number

MAX_STEPS = 1_000  # A longer plan is shown by its macros alone.
MAX_FAMILIES = 12
WIDTH = 100  # characters
MAX_DIGITS = 30


def without_plan(result: Result, seconds: float) -> list[str]:
    why = [f"  {line}" for line in result.explanation]
    if result.status == Status.UNSOLVABLE:
        return [f"The task is unsolvable: {result.message}.", *why]
    lines = [f"No plan after {seconds:.2f} s: {result.message}.", *why]
    if result.status == Status.UNKNOWN:
        lines.append("That is no proof that there is none.")
    if result.best_cost is not None:
        verb = "is worth" if result.maximises else "costs"
        lines.append(f"The best plan that was found {verb} {decimal(result.best_cost)}.")
    return lines + _bound(result)


def with_plan(result: Result, plan: Plan, seconds: float) -> list[str]:
    measure, lines = "value" if result.maximises else "cost", []
    if 0 < plan.length <= MAX_STEPS:
        lines.append(f"Plan of {measure} {decimal(plan.cost or 0)}")
        lines += map(str if plan.makespan is None else timed_line, plan)
    found = f"Found by engine {result.engine} in {seconds:.2f} s"
    size = f"{_count(plan.length)} step(s)"
    if plan.makespan is not None and plan.makespan != plan.cost:
        size += f", makespan {_amount(plan.makespan)}"
    lines.append(f"{found}: {size}, {measure} {_amount(plan.cost or 0)}")
    lines += preference_lines(result.preferences) + changes(result)
    return lines + ([optimality(result)] if result.optimal or result.unbounded else _bound(result))


def _bound(result: Result) -> list[str]:
    if result.upper_bound is not None:
        return [f"No plan is worth more than {decimal(result.upper_bound)}."]
    return [f"No plan is cheaper than {decimal(result.lower_bound)}."] if result.lower_bound else []


def macros(plan: Plan, validator: Validator | None) -> list[str]:
    """Of too many, the last and the most used. Without a validator, they are not described."""
    if not plan.macros:
        return []
    loops = loops_in(plan)
    uses = uses_in(plan, loops)
    meanings = Meanings(validator, plan) if validator else None

    def entry(macro: Macro) -> list[str]:
        return [_definition(macro, loops.get(macro), uses[macro]), *_meaning(macro, meanings)]

    groups = families([macro for macro in plan.macros if uses[macro]])
    most_used = sorted(groups[:-1], key=lambda family: -uses[family[0]])[: MAX_FAMILIES - 1]
    most_used += groups[-1:]
    lines = ["Macros, as --plan-format 2 writes them:" if plan.makespan is None else "Macros:"]
    for family in filter(most_used.__contains__, groups):
        if len(family) > 3:
            between = f"  {family[1].name} to {family[-2].name} follow the same pattern"
            lines += [*entry(family[0]), between, *entry(family[-1])]
        else:
            lines += [line for macro in family for line in entry(macro)]
    if left := sum(map(len, groups)) - sum(map(len, most_used)):
        lines.append(f"  and {left:,} more, which --report shows")
    return [*lines, _cut("  plan =", parts_of(plan.body)), ""]


def _definition(macro: Macro, loop: Loop | None, uses: int) -> str:
    head = macro if macro.duration is None else f"{macro} [{_amount(macro.duration)}]"
    line = _cut(f"  {head} =", parts_of(macro))
    if loop:
        line = f"  {head} = {_count(loop.times)} times {loop.body}"
    return f"{line}; used {_count(uses)} times" if uses > 1 else line


def _meaning(macro: Macro, meanings: Meanings | None) -> list[str]:
    meaning = meanings.of(macro) if meanings else None
    if meaning is None:
        return []
    start = f"      {macro.call(meaning.example)} " if meaning.example else "      "
    needs = _cut(f"{start}needs", meaning.precondition or ["nothing"])
    return [needs, _cut(f"{start}achieves", meaning.effect or ["nothing"])]


def _cut(start: str, items: Sequence[object]) -> str:
    """As many as fit on a line, but at least four."""
    line, shown = start, 0
    for item in map(str, items):
        if shown >= 4 and len(line) + len(item) >= WIDTH:
            return f"{line} and {len(items) - shown:,} more"
        line, shown = f"{line} {item}", shown + 1
    return line


def _amount(number: Number) -> str:
    return decimal(number) if len(decimal(number)) <= MAX_DIGITS else _count(round(number))


def _count(number: int) -> str:
    digits = str(number)
    if len(digits) > MAX_DIGITS:
        return f"about {digits[0]}.{digits[1:3]}e{len(digits) - 1}"
    return f"{number:,}"
