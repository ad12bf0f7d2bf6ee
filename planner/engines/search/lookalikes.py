"""Guesses from the names of facts which objects can be swapped. `symmetry` checks each guess."""

import re
from collections import defaultdict

from translate.sas.task import SASTask

FIRST_ARGUMENT = 2  # among the words of a name such as "Atom at(van, depot)"
NONE_OF_THOSE = "<none"


class Lookalikes:
    def __init__(self, task: SASTask) -> None:
        self._task = task
        names = map(task.value_name, range(task.first[-1]))
        self._words = [tuple(re.split(r"[(), ]+", name)) for name in names]
        self._facts = {words: fact for fact, words in enumerate(self._words)}
        self._mentions: dict[str, list[int]] = defaultdict(list)
        for fact, words in enumerate(self._words):
            if words[0] != NONE_OF_THOSE:
                for name in dict.fromkeys(filter(None, words[FIRST_ARGUMENT:])):
                    self._mentions[name].append(fact)

    def groups(self) -> list[list[str]]:
        """Of objects that stand at the same places equally often, in the facts and in the goal.
        The small groups come first, as they are quick to check."""
        goal, groups = set(self._task.goal), defaultdict(list)
        for name, facts in self._mentions.items():
            places = [
                (*self._words[fact][:FIRST_ARGUMENT], self._words[fact].index(name), fact in goal)
                for fact in facts
            ]
            groups[tuple(sorted(places))].append(name)
        return sorted(groups.values(), key=len)

    def swap(self, one: str, other: str) -> dict[int, int]:
        """The image of each fact that names one of the two, or -1 if there is no such fact."""
        task, partner, images = self._task, {one: other, other: one}, {}
        for fact in self._mentions[one] + self._mentions[other]:
            predicate = self._words[fact][:FIRST_ARGUMENT]
            arguments = [partner.get(x, x) for x in self._words[fact][FIRST_ARGUMENT:]]
            image = images[fact] = self._facts.get((*predicate, *arguments), -1)
            # "None of those" has no name of its own, and goes where its variable does.
            last = task.first[task.variable_of[fact] + 1] - 1
            if self._words[last][0] == NONE_OF_THOSE:
                images[last] = task.first[task.variable_of[image] + 1] - 1
        return images
