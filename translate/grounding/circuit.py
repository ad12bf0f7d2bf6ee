"""Folds ground derived atoms back into the conditions that use them.

A literal is `2 * atom` if positive and `2 * atom + 1` if negative. Once static facts are gone,
most quantified conditions are plain conjunctions, and they come out as such. A disjunction that
is left becomes a gate: a derived atom of its own. A few gates are multiplied out into several
operators; more are kept, so nothing grows exponentially. Recursive predicates stay derived.
"""

from collections.abc import Iterable, Iterator

from translate.support.trampoline import Call, run

Conjunction = tuple[int, ...]  # sorted
MAX_SPLIT = 16


class Circuit:
    def __init__(
        self, rules: dict[int, list[Conjunction]], recursive: dict[int, int], atoms: int
    ) -> None:
        """`rules` gives each derived atom's bodies, `recursive` the stratum of those to keep."""
        self.atoms = atoms
        self.layers = dict(recursive)
        self._rules, self._recursive = rules, recursive
        self._meanings: dict[int, Conjunction | None] = {}
        self._gates: dict[tuple[Conjunction, ...], int] = {}
        self._inputs: dict[int, tuple[Conjunction, ...]] = {}
        self._options: dict[Conjunction, list[Conjunction]] = {}

    def conjunction(self, literals: Iterable[int]) -> Conjunction | None:
        """The same condition without foldable atoms, or None if it is false."""
        return run(self._conjoin(literals))

    def options(self, literals: Conjunction) -> list[Conjunction]:
        """A short list of conjunctions, one of which holds exactly when `literals` do."""
        if literals not in self._options:
            self._options[literals] = self._split(self.conjunction(literals))
        return self._options[literals]

    def unless(self, literals: Conjunction, others: list[Conjunction]) -> list[Conjunction]:
        """Like `options`, where also none of `others` holds."""
        rest = [tuple(x for x in other if x not in literals) for other in others]
        parts = [self.conjunction(literals), run(self._refute(rest))]
        return self._split(_join(parts))

    def axioms(self, used: Iterable[int]) -> Iterator[tuple[int, Conjunction]]:
        """Head atom and body of the rules that the derived atoms in `used` need."""
        queue = list(used)
        seen = set(queue)
        for atom in queue:
            bodies = self._inputs.get(atom) or [
                option for body in self._rules[atom] for option in self.options(body)
            ]
            for body in dict.fromkeys(bodies):
                yield atom, body
                for literal in body:
                    if literal >> 1 in self.layers and literal >> 1 not in seen:
                        seen.add(literal >> 1)
                        queue.append(literal >> 1)

    def _meaning(self, literal: int) -> Call[Conjunction | None]:
        if literal not in self._meanings:
            bodies = self._rules[literal >> 1]
            if literal & 1:
                self._meanings[literal] = yield self._refute(bodies)
            else:
                options = []
                for body in bodies:
                    options.append((yield self._conjoin(body)))
                self._meanings[literal] = self._disjoin(options)
        return self._meanings[literal]

    def _conjoin(self, literals: Iterable[int]) -> Call[Conjunction | None]:
        parts = []
        for literal in literals:
            parts.append((yield self._meaning(literal)) if self._folds(literal) else (literal,))
        return _join(parts)

    def _refute(self, bodies: list[Conjunction]) -> Call[Conjunction | None]:
        parts = []
        for body in bodies:
            options = []
            for x in body:
                options.append((yield self._meaning(x ^ 1)) if self._folds(x) else (x ^ 1,))
            parts.append(self._disjoin(options))
        return _join(parts)

    def _folds(self, literal: int) -> bool:
        return literal >> 1 in self._rules and literal >> 1 not in self._recursive

    def _disjoin(self, options: list[Conjunction | None]) -> Conjunction | None:
        possible: set[Conjunction] = set()
        for option in options:
            if option is not None:
                inputs = self._inputs.get(option[0] >> 1, ()) if len(option) == 1 else ()
                possible.update(inputs if 0 < len(inputs) <= MAX_SPLIT else [option])
        if len(possible) <= 1:
            return possible.pop() if possible else None
        common = set.intersection(*[set(option) for option in possible])
        inputs = tuple(sorted(tuple(x for x in option if x not in common) for option in possible))
        if not inputs[0]:
            return tuple(sorted(common))
        if inputs not in self._gates:
            self._gates[inputs], self._inputs[self.atoms] = self.atoms, inputs
            derived = (x for body in inputs for x in body if x >> 1 in self.layers)
            self.layers[self.atoms] = max((self.layers[x >> 1] + x % 2 for x in derived), default=0)
            self.atoms += 1
        return tuple(sorted({*common, 2 * self._gates[inputs]}))

    def _split(self, whole: Conjunction | None) -> list[Conjunction]:
        if whole is None:
            return []
        done: list[Conjunction] = []
        stack = [whole]
        for _ in range(4 * MAX_SPLIT):
            if not stack or len(done) + len(stack) > MAX_SPLIT:
                break
            option = stack.pop()
            gate = next((x for x in option if x >> 1 in self._inputs), None)
            if gate is None:
                done.append(option)
                continue
            rest = tuple(x for x in option if x != gate)
            joined = (_join([rest, body]) for body in reversed(self._inputs[gate >> 1]))
            stack += [conjunction for conjunction in joined if conjunction is not None]
        return [whole] if stack else list(dict.fromkeys(done))


def _join(parts: list[Conjunction | None]) -> Conjunction | None:
    literals: set[int] = set()
    for part in parts:
        if part is None:
            return None
        literals.update(part)
    return None if any(x ^ 1 in literals for x in literals) else tuple(sorted(literals))
