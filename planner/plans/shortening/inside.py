"""Shortens the small macros of a long plan, where one saving counts many times."""

from collections import Counter

from planner.mph.actions import Action, State, combine, macros_in
from planner.mph.instance import Instance
from planner.plans.shortening.stretch import cheaper, cost
from translate.support.bits import members
from translate.support.checkpoint import checkpoint

MAX_STEPS = 300  # of a macro that is looked into
STEP_WORK = 20_000  # ticks for each of its steps


def shorten_inside(instance: Instance, plan: list[Action], end: int) -> list[Action] | None:
    """None if nothing was saved by the time that the space's work is at `end`."""
    space = instance.space
    uses, entries = _uses_and_entries(instance, plan)
    small = [macro for macro in uses if macro.parts and macro.length <= MAX_STEPS]
    shortcuts = {}
    changed: set[Action] = set()
    for macro in sorted(small, key=lambda macro: (macro.length, -uses[macro])):
        if space.work >= end:
            break
        if not changed.isdisjoint(macro.parts):
            changed.add(macro)  # It has its turn in the next pass, with its new parts.
            continue
        state = entries[macro]
        limit = min(end, space.work + STEP_WORK * macro.length)
        for operators in cheaper(instance, state, [macro], members(macro.result(state)), limit):
            shortcuts[macro] = instance.follow(state, operators)
            changed.add(macro)
    shorter = _with_shortcuts(instance.init, plan, shortcuts) if shortcuts else plan
    return shorter if cost(shorter) < cost(plan) else None


def _uses_and_entries(
    instance: Instance, plan: list[Action]
) -> tuple[Counter[Action], dict[Action, State]]:
    """How often each macro runs, and one state that it runs in."""
    whole = combine(*plan)
    uses, entries = Counter([whole]), {whole: instance.init}
    for macro in reversed(macros_in([whole])):
        checkpoint()
        state = entries[macro]
        for part in macro.parts:
            uses[part] += uses[macro]
            entries.setdefault(part, state)
            state = part.result(state)
    return uses, entries


def _with_shortcuts(
    state: State, plan: list[Action], shortcuts: dict[Action, list[Action]]
) -> list[Action]:
    """A shortcut may need more than its macro did, so a macro can end up in several versions."""
    affected = set(shortcuts)
    for macro in macros_in(plan):
        if not affected.isdisjoint(macro.parts):
            affected.add(macro)
    versions: dict[Action, list[Action]] = {
        macro: [combine(*shorter)] for macro, shorter in shortcuts.items() if shorter
    }
    done: list[Action] = []
    stack = [(action, -1) for action in reversed(plan)]
    while stack:
        checkpoint()
        action, start = stack.pop()
        if start >= 0:
            if done[start:]:
                done[start:] = [combine(*done[start:])]
                versions.setdefault(action, []).append(done[-1])
            continue
        after = action.result(state)
        options = versions.get(action, []) if action in affected else [action]
        fits = [x for x in options if x.applicable(state) and x.result(state) == after]
        if after == state:
            continue
        if fits:
            done.append(fits[0])
            state = after
        else:
            stack += [(action, len(done)), *[(part, -1) for part in reversed(action.parts)]]
    return done
