"""What is missing for a formula to hold when deletes are ignored.

An atom here may have variables, which stand for any object.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from planner.explain.relaxed import saturated
from translate.model.expressions import Atom, terms_in
from translate.model.formulas import (
    EQUALS,
    Comparison,
    Formula,
    Junction,
    Literal,
    Quantified,
    Variables,
    operands,
)
from translate.model.task import LiftedTask
from translate.support.checkpoint import checkpoint

MAX_WORK = 400_000  # atoms looked at, in all
MAX_MISSING, MAX_OPTIONS = 3, 30
Binding = dict[str, str]


class Gap(NamedTuple):
    """What keeps `provider`, an action or rule, from giving an atom."""

    provider: str
    missing: tuple[Atom, ...]
    size: int  # with the costs that `missing` leaves out
    is_one_of_many: bool  # whether the condition has a disjunction or an existential quantifier


def matches(pattern: Atom, atom: Atom) -> bool:
    if len(pattern) != len(atom):
        return False
    return all(term == name or term[0] == "?" for term, name in zip(pattern, atom, strict=True))


class Gaps:
    """A cost without a value is a missing atom of its function. Raises TooLarge."""

    def __init__(self, task: LiftedTask, budget: int = MAX_WORK) -> None:
        self._task, self._program = task, saturated(task)
        self._name = self._program.atom_names()
        self._work, self._budget = 0, budget
        self._changing = task.fluents() | task.derived()
        self._init = set(task.init)
        self._tables: dict[str, dict[tuple, list[Atom]]] = {}
        self._members = {kind: set(names) for kind, names in task.objects.items()}

    @property
    def work(self) -> int:
        """With that of finding what is within reach."""
        instances = sum(schema.plain.clause.instances for schema in self._program.schemas)
        return self._work + len(self._program.model.atoms.rows) + instances // 4

    @property
    def spent(self) -> bool:
        return self._work > self._budget

    def reached(self, atom: Atom) -> list[Atom]:
        """Some atoms within reach, among which are all that match."""
        if atom[0] not in self._tables:
            table = self._tables[atom[0]] = defaultdict(list)
            values = [term for term in self._task.values if term[0] == atom[0]]
            for known in values or map(self._name, self._program.atoms_of(atom[0])):
                for key in ((), *enumerate(known[1:], 1)):
                    table[key].append(known)
        keys: list[tuple] = [(i, name) for i, name in enumerate(atom) if i and name[0] != "?"]
        return min((self._tables[atom[0]].get(key, []) for key in keys or [()]), key=len)

    def of_goal(self) -> Iterator[tuple[Atom, ...]]:
        """For each part of the goal that is out of reach, the fewest atoms that it lacks."""
        for part in operands(self._task.goal):
            for literals, variables in self._cases(part, {}, each=True):
                options = self._options(literals, variables, {})
                if options and options[0]:
                    yield options[0]

    def of(self, atom: Atom) -> list[Gap]:
        """The providers that lack least. Empty if nothing adds the atom."""
        gaps = []
        for name, variables, head, condition, costs in self._providers(atom[0]):
            binding = self._match(head, atom, {}, variables)
            if binding is not None:
                cases = self._cases(condition, binding)
                for literals, more in cases:
                    choice = len(cases) > 1 or bool(more)
                    options = self._options(literals + costs, variables | more, binding)
                    gaps += [
                        self._gap(name, missing, costs, choice) for missing in options if missing
                    ]
        return sorted(dict.fromkeys(gaps), key=lambda gap: gap.size)

    def _gap(
        self, provider: str, missing: tuple[Atom, ...], costs: list[Literal], choice: bool
    ) -> Gap:
        """Modellers leave out the cost of a step that a static atom rules out anyway."""
        atoms = tuple(x for x in missing if all(x[0] != cost.predicate for cost in costs))
        ruled_out = any(atom[0] not in self._changing for atom in atoms)
        return Gap(provider, atoms if ruled_out else missing, len(missing), choice)

    def _providers(
        self, predicate: str
    ) -> Iterator[tuple[str, Variables, Literal, Formula, list[Literal]]]:
        for action in self._task.actions:
            costs = [Literal(term[0], term[1:]) for term in terms_in(action.cost)]
            for variables, condition, literals, _ in action.effects:
                for literal in literals:
                    if literal.positive and literal.predicate == predicate:
                        both = Junction(True, [action.precondition, condition])
                        yield action.name, action.parameters | variables, literal, both, costs
        for head, parameters, body in self._task.axioms:
            if head.predicate == predicate:
                yield "its rule", parameters, head, body, []

    def _cases(
        self, formula: Formula, binding: Binding, each: bool = False
    ) -> list[tuple[list[Literal], Variables]]:
        """Some conjunctions, of which one is needed.

        Comparisons and universal formulas are left out. But with `each`, a universal formula over
        a literal gives all its instances, of which each is needed.
        """
        if each and isinstance(formula, Quantified) and formula.universal:
            if isinstance(formula.body, Literal) and len(formula.variables) == 1:
                ((name, kind),) = formula.variables.items()
                atoms = [formula.body.atom({name: x}) for x in self._task.members(kind)]
                return [([Literal(x[0], x[1:], formula.body.positive)], {}) for x in atoms]
        found: list[tuple[list[Literal], Variables]] = []
        stack: list[tuple[list[Formula], list[Literal], Variables]] = [([formula], [], {})]
        while stack and len(found) < MAX_OPTIONS and not self.spent:
            rest, literals, variables = stack.pop()
            self._work += 1
            if not rest:
                found.append((literals, variables))
                continue
            part, *rest = rest
            if isinstance(part, Literal):
                stack.append((rest, [*literals, part], variables))
            elif isinstance(part, Comparison):
                stack.append((rest, literals, variables))
            elif isinstance(part, Quantified):
                inner = [] if part.universal else [part.body]
                stack.append(
                    (inner + rest, literals, variables | part.variables if inner else variables)
                )
            elif part.conjunctive:
                stack.append((part.parts + rest, literals, variables))
            else:
                stack += [([x, *rest], literals, variables) for x in reversed(part.parts)]
        if each and any(() in self._options(*case, binding) for case in found):
            return []
        return found[:1] if each else found

    def _options(
        self, literals: list[Literal], variables: Variables, start: Binding
    ) -> list[tuple[Atom, ...]]:
        """The sets of atoms that the literals lack, of the two smallest sizes."""
        if not all(map(self._task.members, variables.values())):
            return []
        tests = [x for x in literals if x.predicate == EQUALS or not x.positive]
        wanted = list(dict.fromkeys(x for x in literals if x not in tests))
        found: dict[tuple[Atom, ...], None] = {}
        for allowed in range(MAX_MISSING + 1):
            had_some = bool(found)
            stack: list[tuple[Binding, list[Literal], list[Literal]]] = [(start, wanted, [])]
            while stack and len(found) < MAX_OPTIONS and not self.spent:
                checkpoint()
                binding, rest, missing = stack.pop()
                if not all(self._may_pass(x, binding) for x in tests):
                    continue
                if not rest:
                    atoms = tuple(x.atom(binding) for x in missing)
                    if not any(self._is_reached(atom) for atom in atoms):
                        found[atoms] = None
                    continue
                literal = min(rest, key=lambda x: len(self.reached(x.atom(binding))))
                rest = [x for x in rest if x is not literal]
                known = self.reached(literal.atom(binding))
                self._work += len(known) + len(rest) + 1
                if len(missing) < allowed:
                    stack.append((binding, rest, [*missing, literal]))
                matches = (self._match(literal, atom, binding, variables) for atom in known)
                stack += [(x, rest, missing) for x in matches if x is not None]
            if had_some or () in found:
                break
        return list(found)

    def _is_reached(self, atom: Atom) -> bool:
        return any(matches(atom, other) for other in self.reached(atom))

    def _may_pass(self, test: Literal, binding: Binding) -> bool:
        atom = test.atom(binding)
        if atom[0] in self._changing or any(name[0] == "?" for name in atom[1:]):
            return True
        return (atom[1] == atom[2] if atom[0] == EQUALS else atom in self._init) == test.positive

    def _match(
        self, literal: Literal, atom: Atom, binding: Binding, variables: Variables
    ) -> Binding | None:
        binding = dict(binding)
        for term, name in zip(literal.args, atom[1:], strict=True):
            if name[0] == "?":
                continue
            if term in variables and not any(name in self._members[x] for x in variables[term]):
                return None
            if (binding.setdefault(term, name) if term[0] == "?" else term) != name:
                return None
        return binding
