"""Derives just the macros that a fact needs, by running `apply` and `transitive` backwards.

To make a fact true while the `held` facts stay true: use a known macro if one does it (apply).
Otherwise pick an achiever, set up its precondition, act, restore what was held, and combine the
three into a macro (transitive). Setting up and restoring are `solve_mph`'s loop on a partial state.
The method is incomplete, and has none of the paper's guarantees.
"""

from planner.derivation.agenda import Agenda
from planner.mph.actions import Action, State, combine
from planner.mph.bits import bitset, members
from translate.support.trampoline import Call

TRIES = 3  # achievers per fact
# In ticks. Success is charged below its real price, so that MPH leads while it gets somewhere.
CALL_WORK, FAILURE_WORK = 1_000, 40_000


class _Shelf:
    """The achievers and macros for one fact, while given facts that are mutex with it are true.

    A macro is filed under a precondition that the first one lacks, so that a look-up passes over
    most of those that are not applicable.
    """

    __slots__ = ("_filed", "_first", "_keys", "shortlist")

    def __init__(self, shortlist: int) -> None:
        self.shortlist = shortlist
        self._first: list[Action] = []
        self._filed: dict[int, list[Action]] = {}
        self._keys = 0

    def add(self, macro: Action) -> None:
        distinct = members(macro.pre & ~self._first[0].pre) if self._first else []
        if not distinct:
            self._first.append(macro)
            return
        key = min(distinct, key=lambda fact: len(self._filed.get(fact, ())))
        self._filed.setdefault(key, []).append(macro)
        self._keys |= 1 << key

    def find(self, state: State, want: int) -> Action | None:
        for macros in (self._first, *map(self._filed.__getitem__, members(state & self._keys))):
            for macro in macros:
                if state & macro.pre == macro.pre and macro.result(state) & want == want:
                    return macro
        return None


class Derivation:
    """A table of macros. Held facts within `kept` stay held during set-up: that makes a tower move
    whole, so that its macro has a small effect and is reused, but may be exponentially long."""

    def __init__(self, agenda: Agenda, kept: int) -> None:
        self._agenda, self._instance = agenda, agenda.instance
        self._kept = kept
        self._table: dict[tuple[int, int], _Shelf] = {}
        self.macros: list[Action] = []
        self.record = 0
        self.begin(0, 0, 0)

    def begin(self, ready: int, calls: int, failures: int, longest: float = float("inf")) -> None:
        """Set the goals that are welcome on the way, and the budget of what follows."""
        self._ready, self._calls, self._failures, self._longest = ready, calls, failures, longest
        self.restored = False  # whether some held fact had to be won back

    def solve(self, state: State, target: int, pending: int = 0) -> Call[list[Action] | None]:
        """Improve until the partial state holds. `pending` facts are being sought further up."""
        steps: list[Action] = []
        while wrong := target ^ target & state:
            # A pending fact is not sought again, but may come back along with the others.
            if not (wrong := wrong ^ wrong & pending):
                return None
            fact = self._first(wrong, target)
            found = yield self.improve(state, fact, target & state, pending, wrong)
            if found is None:
                return None
            steps.append(found)
            state = found.result(state)
        return steps

    def improve(
        self, state: State, fact: int, held: int, pending: int = 0, welcome: int = 0
    ) -> Call[Action | None]:
        """One macro or operator that makes the fact true and leaves `held` true.

        Where `welcome` facts come about on the way, restoring does not undo them.
        """
        instance, bit = self._instance, 1 << fact
        instance.space.work += CALL_WORK
        want = held | bit
        shelf = self._shelf(state, fact)
        if macro := shelf.find(state, want):
            return macro
        self._calls -= 1
        pending |= bit
        keep = held & self._kept
        effort = self._agenda.effort
        for place in range(TRIES):
            if self._calls < 0 or self._failures < 0:
                return None
            achiever = effort.easiest(shelf.shortlist, place, state, held, pending, self._ready)
            if achiever is None:
                break
            operator, needs = achiever
            pre = bitset(needs)
            steps: list[Action] = []
            now = state
            if now & pre != pre:
                setup = yield self.solve(
                    now, pre | keep ^ keep & self._agenda.mutexes.against(pre), pending
                )
                if setup is None:
                    continue
                steps.append(combine(*setup))
                now = steps[0].result(now)
            steps.append(instance.action(operator, now))
            now = steps[-1].result(now)
            if now & want != want:
                self.restored = True
                gained = now & welcome & ~instance.goal
                restore = yield self.solve(now, want | gained, pending)
                if restore is None:
                    continue
                steps.append(combine(*restore))
            macro = combine(*steps)
            if macro.length > self._longest:
                self._calls = -1
                return None
            if macro.parts:
                shelf.add(macro)
                self.macros.append(macro)
                # Each longer macro is a step forward, though no goal shows it yet.
                if macro.length > self.record:
                    self.record = 3 * macro.length // 2
            return macro
        self._failures -= 1
        instance.space.work += FAILURE_WORK
        return None

    def _shelf(self, state: State, fact: int) -> _Shelf:
        key = (fact, state & self._agenda.mutexes.rivals(fact))
        if key not in self._table:
            self._table[key] = _Shelf(self._agenda.effort.shortlist(fact, members(key[1])))
        return self._table[key]

    def _first(self, wrong: int, target: int) -> int:
        """A wrong fact that achieving the others would not undo, directly or not. Of those,
        a goal, or else the most demanding."""
        if not wrong & (wrong - 1):
            return wrong.bit_length() - 1
        agenda, goals = self._agenda, wrong & self._instance.goal
        if goals == wrong:
            return min(members(goals), key=agenda.rank)
        facts = sorted(members(goals), key=agenda.rank)
        facts += sorted(members(wrong ^ goals), key=agenda.demands, reverse=True)
        best, endangered = facts[0], 0
        for fact in facts:
            if endangered >> fact & 1:
                continue
            new = agenda.destroys(fact) & target & ~endangered
            while new:
                endangered |= new
                reached = 0
                for other in members(new):
                    reached |= agenda.destroys(other)
                new = reached & target & ~endangered
            if endangered >> best & 1:
                best = fact
        return best
