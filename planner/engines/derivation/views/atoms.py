"""The atoms and objects behind a ground task's facts, so that an action can be renamed."""

import re
from collections import defaultdict
from collections.abc import Mapping

from planner.mph.actions import Action, State
from planner.mph.instance import Instance
from translate.model.expressions import Atom
from translate.support.bits import bitset, members

_VALUE = re.compile(r"(Negated)?Atom ([^()]+)\((.*)\)")


class Atoms:
    def __init__(self, instance: Instance) -> None:
        self._instance, task = instance, instance.task
        self._literals: dict[int, tuple[bool, Atom]] = {}
        self._unset: dict[int, int] = {}  # by variable: its value when none of its atoms is true
        mentions = defaultdict(list)
        for fact in members(instance.basic):
            match = _VALUE.fullmatch(task.value_name(fact))
            if not match or match[1]:
                self._unset[task.variable_of[fact]] = fact
            if match:
                names = match[3].replace(",", " ").split()
                self._literals[fact] = not match[1], (match[2], *names)
                for name in names:
                    mentions[name].append(fact)
        self._facts = {literal: fact for fact, literal in self._literals.items()}
        self._mentions = {name: bitset(facts) for name, facts in mentions.items()}
        self._named = bitset(list(self._literals))

    def renamed(self, action: Action, names: Mapping[str, str], state: State) -> Action | None:
        """What the action would need and do with other objects, if that holds in the state.

        This is a guess: whether its steps exist with those objects is not looked at.
        """
        instance, touched = self._instance, 0
        for name in names:
            touched |= self._mentions.get(name, 0)
        pre = action.pre & self._named & ~touched
        if state & pre != pre:
            return None
        for fact in members(action.pre & touched):
            positive, atom = self._literal(fact, names)
            if self._is_true(atom, state) != positive:
                return None
            if (positive, atom) in self._facts:
                pre |= 1 << self._facts[positive, atom]
        lost = [
            self._literal(fact, names) for fact in members(action.pre & ~action.after & self._named)
        ]
        post = [self._literal(fact, names) for fact in members(action.post & self._named)]
        values: dict[int, int] = {}
        variable_of = instance.task.variable_of
        for atom in [x for true, x in lost if true] + [x for true, x in post if not true]:
            if (True, atom) in self._facts:
                variable = variable_of[self._facts[True, atom]]
                if variable in self._unset:
                    values[variable] = self._unset[variable]
        for literal in post:
            if literal[0]:
                if literal not in self._facts:
                    return None
                values[variable_of[self._facts[literal]]] = self._facts[literal]
        written = instance.scope(values.values())
        after = pre & ~written | bitset(list(values.values()))
        return Action(
            pre, after, instance.scope(members(pre)) | written, action.cost, action.length
        )

    def _literal(self, fact: int, names: Mapping[str, str]) -> tuple[bool, Atom]:
        positive, (predicate, *args) = self._literals[fact]
        return positive, (predicate, *[names.get(name, name) for name in args])

    def _is_true(self, atom: Atom, state: State) -> bool:
        fact = self._facts.get((True, atom))
        return fact is not None and bool(state >> fact & 1)
