"""The truth of PDDL formulas in a state, by direct interpretation.

This shares nothing with the grounder, so that it can check the grounder's work.

The present state is a set of atoms. It can be changed in place, or by entering a state that is
given as bits; an evaluator is used in one of the two ways. Atoms get their bit on first use.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from planner.plans.validation.guards import Guards, guards
from translate.model.expressions import Atom
from translate.model.formulas import EQUALS, Comparison, Formula, Junction, Literal, Type, Variables
from translate.model.task import LiftedTask
from translate.support.bits import bitset, members
from translate.support.checkpoint import checkpoint
from translate.support.trampoline import Call

Binding = dict[str, str]
Atoms = dict[Atom, None]  # a set that keeps its order


class Evaluator:
    def __init__(self, task: LiftedTask) -> None:
        self._task = task
        self._fluents, self.changing = task.fluents(), task.changing()
        self._settled: dict[Atom, bool] = {}  # derived atoms that no action can change
        self.work = 0  # formulas looked at
        self._bits: dict[Atom, int] = {}
        self.atoms: list[Atom] = []  # by their bit
        self.true = set(task.init)
        # These are the true atoms that joins have asked for, by predicate, position and object.
        self._indexes: dict[str, dict[int, dict[str, Atoms]]] = {}
        self._members: dict[Type, set[str]] = {}
        self._guards: dict[tuple[int, bool, bool], tuple[Guards, Formula]] = {}
        self.rules = defaultdict(list)
        for axiom in task.axioms:
            self.rules[axiom.head.predicate].append(axiom)
        self._level = {name: i for i, (names, _) in enumerate(task.strata) for name in names}
        self._derived: dict[Atom, bool] = {}  # in the present state
        self._fixpoints: dict[int, _Fixpoint] = {}
        self.init = self.state = self.bits(atom for atom in task.init if atom[0] in self._fluents)

    def change(self, deletes: Collection[Atom], adds: Collection[Atom]) -> None:
        self.true.difference_update(deletes)
        self.true.update(adds)
        self._derived.clear()
        if self._indexes:
            for atom in (*deletes, *adds):
                self._file(atom)

    def enter(self, state: int) -> None:
        changed = state ^ self.state
        self.change(self.atoms_in(changed & self.state), self.atoms_in(changed & state))
        self.state = state

    def atoms_in(self, bits: int) -> list[Atom]:
        return [self.atoms[index] for index in members(bits)]

    def bits(self, atoms: Iterable[Atom]) -> int:
        return bitset([self.index(atom) for atom in atoms])

    def index(self, atom: Atom) -> int:
        if atom not in self._bits:
            self._bits[atom] = len(self._bits)
            self.atoms.append(atom)
        return self._bits[atom]

    def is_member(self, name: str, kind: Type) -> bool:
        if kind not in self._members:
            self._members[kind] = set(self._task.members(kind))
        return name in self._members[kind]

    def is_basic(self, formula: Formula) -> bool:
        return isinstance(formula, Literal) and formula.predicate not in self.rules

    def test(self, atom: Atom) -> bool:
        """For an atom that is not derived."""
        return atom[1] == atom[2] if atom[0] == EQUALS else atom in self.true

    def compares(self, comparison: Comparison, binding: Binding) -> bool:
        raise TypeError("a classical task has no comparisons")

    def holds(self, formula: Formula, binding: Binding) -> Call[bool]:
        self.work += 1
        if isinstance(formula, Literal):
            atom = formula.atom(binding)
            truth = self.test(atom) if self.is_basic(formula) else (yield self._derive(atom))
            return truth == formula.positive
        if isinstance(formula, Comparison):
            return self.compares(formula, binding)
        if isinstance(formula, Junction):
            for part in formula.parts:
                if isinstance(part, Literal) and part.predicate not in self.rules:
                    truth = self.test(part.atom(binding)) == part.positive
                else:
                    truth = yield self.holds(part, binding)
                if truth != formula.conjunctive:
                    return truth
            return formula.conjunctive
        universal, variables, body = formula
        for extended in self.bindings(variables, body, not universal, binding):
            if (yield self.holds(body, extended)) != universal:
                return not universal
        return universal

    def bindings(
        self,
        variables: Variables,
        formula: Formula,
        truth: bool,
        binding: Binding,
        in_any_state: bool = False,
    ) -> Iterator[Binding]:
        """All bindings of the variables under which the formula has that truth, and some more."""
        cases, others = self._guards_of(variables, formula, truth, in_any_state)
        if len(cases) == 1 and not others:
            yield from self._join(variables, cases[0], binding, variables)
            return
        seen = set()
        for case in cases:
            for found in self._join(variables, case, binding, variables | others):
                objects = tuple([found[name] for name in variables])
                if objects not in seen:
                    seen.add(objects)
                    yield binding | dict(zip(variables, objects, strict=True))

    def _guards_of(
        self, variables: Variables, formula: Formula, truth: bool, in_any_state: bool
    ) -> Guards:
        key = id(formula), truth, in_any_state
        if key not in self._guards:
            cases, others = guards(formula, truth, self.rules)
            if in_any_state:
                cases = [[x for x in case if x.predicate not in self._fluents] for case in cases]
            if any(all(variables.keys().isdisjoint(x.args) for x in case) for case in cases):
                cases, others = [[]], {}
            # The formula is kept, so that its id stays its own.
            self._guards[key] = Guards(cases, others), formula
        return self._guards[key][0]

    def _join(
        self, variables: Variables, needed: list[Literal], binding: Binding, types: Variables
    ) -> Iterator[Binding]:
        stack = [binding]
        while stack:
            known = stack.pop()
            unbound = [name for name in variables if name not in known]
            if not unbound:
                yield known
                continue
            checkpoint()
            guards = [guard for guard in needed if not set(guard.args).isdisjoint(unbound)]
            if not guards:
                names = self._task.members(variables[unbound[0]])
                stack += [known | {unbound[0]: name} for name in reversed(names)]
                continue
            options = [(self._candidates(guard, known), guard) for guard in guards]
            atoms, guard = min(options, key=lambda option: len(option[0]))
            for atom in reversed(atoms):
                extended = self.match(guard, atom, known, types)
                if extended is not None:
                    stack.append(extended)

    def _candidates(self, guard: Literal, binding: Binding) -> Atoms:
        """Some true atoms, among which are all that match."""
        best = self._true_with(guard.predicate, 0, guard.predicate)
        for position, arg in enumerate(guard.args, 1):
            if arg[0] != "?" or arg in binding:
                some = self._true_with(guard.predicate, position, binding.get(arg, arg))
                best = min(best, some, key=len)
        return best

    def _true_with(self, predicate: str, position: int, name: str) -> Atoms:
        """The true atoms that have the name at that position, where 0 is that of the predicate."""
        indexes = self._indexes.setdefault(predicate, {})
        if position not in indexes:
            indexes[position] = defaultdict(dict)
            for atom in sorted(atom for atom in self.true if atom[0] == predicate):
                indexes[position][atom[position]][atom] = None
        return indexes[position][name]

    def _file(self, atom: Atom) -> None:
        """Brings the indexes up to date with the atom's truth."""
        for position, index in self._indexes.get(atom[0], {}).items():
            if atom in self.true:
                index[atom[position]][atom] = None
            else:
                index[atom[position]].pop(atom, None)

    def match(
        self, guard: Literal, atom: Atom, binding: Binding, variables: Variables
    ) -> Binding | None:
        extended = dict(binding)
        for arg, name in zip(guard.args, atom[1:], strict=True):
            if arg in variables and arg not in extended:
                if not self.is_member(name, variables[arg]):
                    return None
                extended[arg] = name
            elif extended.get(arg, arg) != name:
                return None
        return extended

    def _derive(self, atom: Atom) -> Call[bool]:
        """The least fixed point, for just the atoms that this one turns out to depend on."""
        known = self._derived if atom[0] in self.changing else self._settled
        if atom in known:
            return known[atom]
        level = self._level[atom[0]]
        if level in self._fixpoints:
            self._fixpoints[level].ask(atom)
            return False
        fixpoint = self._fixpoints[level] = _Fixpoint(atom)
        while fixpoint.agenda:
            current = fixpoint.current = fixpoint.agenda.pop()
            for head, parameters, body in self.rules[current[0]]:
                binding = None if current in known else self.match(head, current, {}, parameters)
                if binding is not None and (yield self.holds(body, binding)):
                    known[current] = True
                    fixpoint.agenda += fixpoint.askers[current]
        for asked in self._fixpoints.pop(level).askers:
            known.setdefault(asked, False)
        return known[atom]


class _Fixpoint:
    """An atom counts as false until it is shown true; those who asked are then tried again."""

    def __init__(self, atom: Atom) -> None:
        self.current = atom
        self.agenda = [atom]
        self.askers: dict[Atom, dict[Atom, None]] = {atom: {}}

    def ask(self, atom: Atom) -> None:
        if atom not in self.askers:
            self.askers[atom] = {}
            self.agenda.append(atom)
        self.askers[atom][self.current] = None
