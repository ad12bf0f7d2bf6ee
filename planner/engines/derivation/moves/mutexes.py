"""Which facts cannot hold together."""

from functools import reduce
from operator import or_

from translate.sas.task import SASTask
from translate.support.bits import bitset, members
from translate.tables.rows import Rows


class Mutexes:
    def __init__(self, task: SASTask) -> None:
        self.groups = Rows(task.all_mutex_groups())
        self.groups_of = self.groups.transposed(task.first[-1])
        self._rivals: dict[int, int] = {}

    def against(self, facts: int) -> int:
        """The facts that are mutex with one of these."""
        found = 0
        for fact in members(facts):
            found |= self.rivals(fact)
        return found

    def of_each_fact(self) -> list[int]:
        sets = [bitset(group) for group in self.groups]
        return [
            reduce(or_, map(sets.__getitem__, groups)) & ~(1 << fact)
            for fact, groups in enumerate(self.groups_of)
        ]

    def rivals(self, fact: int) -> int:
        """The facts that are mutex with this one."""
        if fact not in self._rivals:
            related = [f for group in self.groups_of[fact] for f in self.groups[group]]
            self._rivals[fact] = bitset(related) & ~(1 << fact)
        return self._rivals[fact]
