"""What each sentence of an explanation claims of a random task (see `adl`), by brute force.

In an atom, a word that starts with `?` stands for any object.
"""

import re
from copy import copy
from itertools import product

from tests.reference.adl import TYPES, ground, holds


def parsed(text):
    stack = [[]]
    for word in re.findall(r"[()]|[^\s()]+", text):
        if word == "(":
            stack.append([])
        else:
            item = tuple(stack.pop()) if word == ")" else word
            stack[-1].append(item)
    return stack[0][0] if len(stack[0]) == 1 else ("and", *stack[0])


def fits(pattern, atom):
    pairs = zip(pattern, atom, strict=False)
    return len(pattern) == len(atom) and all(x == y or x[0] == "?" for x, y in pairs)


def needed(formula, binding, positive=True):
    """The atoms that the formula cannot hold without, or else `positive` without their negation."""
    match formula:
        case ("not", part):
            return needed(part, binding, not positive)
        case ("imply", premise, conclusion):
            return needed(("or", ("not", premise), conclusion), binding, positive)
        case ("and" | "or" as word, *parts):
            sets = [needed(part, binding, positive) for part in parts] or [set()]
            return (set.union if (word == "and") == positive else set.intersection)(*sets)
        case ("forall" | "exists", *_):
            return set()
    return {ground(formula, binding)} if positive else set()


def adders(effect, binding, conditions):
    match effect:
        case ("and", *parts):
            for part in parts:
                yield from adders(part, binding, conditions)
        case ("when", condition, body):
            yield from adders(body, binding, conditions | needed(condition, binding))
        case ("forall", variable, kind, body):
            for x in TYPES[kind]:
                yield from adders(body, binding | {variable: x}, conditions)
        case ("not", _):
            pass
        case _:
            yield ground(effect, binding), conditions


class Facts:
    def __init__(self, task):
        self.task, self.states = task, [task.closed(state) for state in task.graph]

    def never(self, text):
        formula = parsed(text)
        if "?" not in text and "quantified" not in text:
            return not any(holds(formula, state, {}) for state in self.states)
        if "?" in text:
            return not any(fits(formula, atom) for state in self.states for atom in state)
        return not self.task.solvable()  # The sentence does not say which condition it means.

    def in_init(self, text):
        return any(fits(parsed(text), atom) for atom in self.task.init)

    def ways(self, provider=None):
        """Each atom that a ground action or rule adds, with what it needs for that."""
        for name, (parameters, pre, effect, _) in self.task.actions.items():
            for args in product(*[TYPES[kind] for kind in parameters.values()]):
                binding = dict(zip(parameters, args, strict=True))
                if provider in (None, name):
                    yield from adders(effect, binding, needed(pre, binding))
        for head, parameters, body in self.task.rules if provider in (None, "its rule") else ():
            for args in product("abcd", repeat=len(parameters)):
                yield (head, *args), needed(body, dict(zip(parameters, args, strict=True)))

    def needs(self, wanted, provider, missing, alternative):
        ways = [some for atom, some in self.ways(provider) if fits(parsed(wanted), atom)]
        named = any(fits(parsed(missing), atom) for some in ways for atom in some)
        return ways and (named or alternative) and self.never(missing)

    def is_mended_by(self, advice):
        """Unless the mended task has too many states to tell."""
        task, atom = copy(self.task), r"\([^()]*\)"
        for old, new in re.findall(rf"change ({atom}) to ({atom}) in :init", advice):
            task.init = task.init - {parsed(old)} | {parsed(new)}
        for added in re.findall(r"add (.*) to :init", advice):
            task.init |= set(map(parsed, re.findall(atom, added)))
        del task.graph
        return task.graph is None or task.solvable()


ATOM = r"(\(.*\))"
SENTENCES = {
    rf"The goal {ATOM} cannot be reached\.": Facts.never,
    rf"These goals cannot hold together: {ATOM}\.": Facts.never,
    rf"For {ATOM}, (\w+|its rule) needs {ATOM}(, or another way .*)?\.": Facts.needs,
    r"\.\.\. \d+ more \.\.\.": lambda facts: True,
    rf"{ATOM} is not in :init, and no action can add it\.": Facts.never,
    rf"{ATOM} is not in :init, and each way to get it needs something .*": Facts.never,
    r"'\w+' would, but no object has the type (\w+)\.": lambda facts, kind: not TYPES[kind],
    r"There is a plan if you (.*)\.": Facts.is_mended_by,
    rf"Likely slip: :init has no {ATOM}(?:, but it .*|\.)": lambda facts, x: not facts.in_init(x),
    rf"Likely slip: :init has {ATOM}, (?:but not|which is nearly) {ATOM}\.": (
        lambda facts, x, y: facts.in_init(x) and not facts.in_init(y)
    ),
    rf"Likely slip: :init has {ATOM}, with the arguments the other way round\.": Facts.in_init,
}
