"""The integer program of a ledger. Each plan gives a solution that costs no more than it does.

The first columns are the operators' counts. The others are 0 or 1: whether an operator is *used*,
whether a condition that fails at the start is ever *reached*, whether one holds *at the end*, and
whether a fine is due.
"""

from collections import defaultdict

from planner.engines.counting.ledger import Entry, Lack, Ledger
from planner.engines.counting.program import Program, Terms, rounded_up
from planner.engines.numeric.intervals import Bound
from translate.model.expressions import Number
from translate.support.checkpoint import checkpoint


def program_for(ledger: Ledger) -> Program:
    return _Model(ledger).program


class _Model:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self.program = ledger, Program()
        self._changers: dict[int, dict[int, Bound]] = defaultdict(dict)  # by test, then by count
        for entry in ledger.entries:
            count = self.program.column(entry.price)
            for test, gain in entry.gains.items():
                self._changers[test][count] = gain
        self._unmet = {test for test, lack in ledger.tests.items() if not lack.is_met}
        for gate, (parts, conjunctive) in sorted(ledger.gates.items()):
            if (any if conjunctive else all)(part in self._unmet for part in parts):
                self._unmet.add(gate)
        self._reached = {node: self.program.column(0, most=1) for node in sorted(self._unmet)}
        self._at_end = {node: self.program.column(0, most=1) for node in ledger.judged_last}
        self._used = [self._use(count, entry) for count, entry in enumerate(ledger.entries)]
        for node, reached in self._reached.items():
            self._explain(node, reached)
        for node, holds in self._at_end.items():
            self._explain_end(node, holds)
        for test, lack in ledger.invariants:
            self._balance(test, lack)
        for goal in ledger.goals:
            self._require(goal)

    def _use(self, count: int, entry: Entry) -> int:
        """The column that says whether it is used. Its count will do if nothing hangs on that."""
        checkpoint()
        program, needs = self.program, [need for need in entry.needs if need in self._unmet]
        holds = self._at_end if entry.is_last else self._reached
        fines = [(holds[spared], price) for spared, price in entry.fines if spared in holds]
        if not needs and not fines:
            return count
        used = program.column(0, most=1)
        program.require({count: 1, used: -1}, 0)
        program.require_one_of([({count: -1}, 0, False), ({used: 1}, 1, False)])
        for need in needs:
            program.require({self._reached[need]: 1, used: -1}, 0)
        for spared, price in fines:
            program.require({program.column(price, most=1): 1, spared: 1, used: -1}, 0)
        return used

    def _explain(self, node: int, reached: int) -> None:
        """What it takes to reach the condition."""
        checkpoint()
        if gate := self._ledger.gates.get(node):
            parts = [self._reached[part] for part in gate.parts if part in self._unmet]
            self._imply(reached, parts, gate.conjunctive)
            return
        raisers = {count: gain for count, gain in self._changers[node].items() if gain > 0}
        self.program.require({**{self._used[count]: 1 for count in raisers}, reached: -1}, 0)
        lack = self._ledger.tests[node].amount
        if any(gain < lack for gain in raisers.values()):
            shares: Terms = {count: _at_most(gain, lack) for count, gain in raisers.items()}
            self.program.require(shares | {reached: -lack}, 0)

    def _explain_end(self, node: int, holds: int) -> None:
        """What it takes for the condition to hold at the end."""
        checkpoint()
        if node in self._unmet:
            self._imply(holds, [self._reached[node]], conjunctive=True)
        if gate := self._ledger.gates.get(node):
            self._imply(holds, [self._at_end[part] for part in gate.parts], gate.conjunctive)
        elif (lack := self._ledger.tests.get(node)) and not isinstance(lack.lowest, float):
            if (terms := self._net_change(node)) is not None:
                enough = rounded_up(terms, lack.amount, lack.strict)
                self.program.require(terms | {holds: lack.lowest - enough}, lack.lowest)

    def _imply(self, column: int, parts: list[int], conjunctive: bool) -> None:
        for group in [[part] for part in parts] if conjunctive else [parts]:
            self.program.require({**dict.fromkeys(group, 1), column: -1}, 0)

    def _require(self, goal: int) -> None:
        tests = self._ledger.tests
        if goal in self._unmet:
            self.program.require({self._reached[goal]: 1}, 1)
        if goal in tests:
            self._balance(goal, tests[goal])
        elif (gate := self._ledger.gates.get(goal)) and not gate.conjunctive:
            changes = [self._net_change(part) if part in tests else None for part in gate.parts]
            known = [terms for terms in changes if terms is not None]
            if len(known) == len(changes):
                pairs = zip(known, gate.parts, strict=True)
                rows = [(terms, tests[part].amount, tests[part].strict) for terms, part in pairs]
                self.program.require_one_of(rows)

    def _balance(self, test: int, lack: Lack) -> None:
        """At the end, its quantity has risen by so much."""
        terms = self._net_change(test)
        if terms is not None and not (lack.is_met and min(terms.values(), default=0) >= 0):
            self.program.require(terms, lack.amount, lack.strict)
            if self._can_be_undone(terms):
                self.program.name_surplus()

    def _can_be_undone(self, terms: Terms) -> bool:
        """Whether one step takes back what another adds, and pays back its price. Any number of
        such pairs fit in a solution, so that only their difference is worth branching on."""
        moves = {(gain, self.program.costs[count]) for count, gain in terms.items() if gain}
        return any((-gain, -price) in moves for gain, price in moves)

    def _net_change(self, test: int) -> Terms | None:
        gains = self._changers[test]
        known = {count: gain for count, gain in gains.items() if not isinstance(gain, float)}
        return known if len(known) == len(gains) else None


def _at_most(gain: Bound, most: Number) -> Number:
    return most if isinstance(gain, float) else min(gain, most)
