"""The Datalog program whose model is what a task can reach when deletes are ignored."""

from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from translate.grounding.datalog import Clause, Datalog
from translate.grounding.normalise import HAS_VALUE, NormalTask, Rule, Schema, has_value
from translate.model.expressions import Atom, arguments_in, terms_in
from translate.model.formulas import EQUALS, Literal, Type, Variables
from translate.model.task import ROOT, LiftedTask
from translate.support.checkpoint import checkpoint

Pattern = list[int]


class Template(NamedTuple):
    """A clause, and the part of its rule that is left to check in each state."""

    clause: Clause
    condition: list[tuple[Pattern, bool]]
    results: list[tuple[Pattern, bool]]


class SchemaTemplate(NamedTuple):
    plain: Template
    conditional: list[Template]
    instance: Pattern  # an atom for each instance, which the conditional effects join with
    priced: list[int]  # the parameters that the cost depends on


class Program:
    """`model` is complete once it has been saturated."""

    def __init__(self, task: LiftedTask, normal: NormalTask) -> None:
        self.objects = task.objects[ROOT]
        self._task = task
        self._numbers = {name: number for number, name in enumerate(self.objects)}
        self._relations: dict[str, int] = {}
        self._types: dict[Type, int] = {}
        self._clauses: list[Clause] = []
        self.fluents = task.fluents()
        self.derived = {rule.results[0].predicate for rule in normal.axioms}
        self.derived |= task.derived()
        self._changing = self.fluents | self.derived | task.undecided
        self.schemas = [self._schema(schema) for schema in normal.schemas]
        self.axioms = [self._template(rule) for rule in normal.axioms]
        for rule in normal.projections:
            self._template(rule, recorded=False)
        self.model = self._load()
        self.initial_atoms = len(self.model.atoms.rows)

    def number(self, atom: Atom) -> int:
        """The atom's number in the model, or -1 if it is out of reach."""
        if atom[0] not in self._relations:
            return -1
        return self.model.atoms.number(self._pattern(atom[0], atom[1:], {}))

    def atom_names(self) -> Callable[[int], Atom]:
        """A look-up that does not keep the clauses' instances alive."""
        rows, predicates, objects = self.model.atoms.rows, list(self._relations), self.objects

        def atom(number: int) -> Atom:
            relation, *args = rows[number]
            return (predicates[relation], *[objects[arg] for arg in args])

        return atom

    def atoms_of(self, predicate: str) -> list[int]:
        relation = self._relations.get(predicate)
        return [] if relation is None else self.model.atoms_of(relation)

    def _schema(self, schema: Schema) -> SchemaTemplate:
        action, rule = schema.action, schema.rule
        instance = Literal(f"(action){len(self._clauses)}", tuple(rule.variables))
        terms = terms_in(action.cost)
        # An action whose cost has no value is not applicable.
        defined = [has_value(term) for term in terms]
        plain = self._template(
            rule._replace(guards=defined), also=[instance] if schema.conditional else []
        )
        conditional = [
            self._template(effect._replace(guards=[instance])) for effect in schema.conditional
        ]
        arguments = arguments_in(action.cost)
        priced = [place for place, name in enumerate(rule.variables) if name in arguments]
        pattern = self._pattern(instance.predicate, instance.args, _slots(rule.variables))
        return SchemaTemplate(plain, conditional, pattern, priced)

    def _template(
        self, rule: Rule, also: list[Literal] | None = None, recorded: bool = True
    ) -> Template:
        """Adds the rule's clause to the program. `also` has further atoms for it to derive."""
        checkpoint()
        slots, undecided = _slots(rule.variables), self._task.undecided
        condition, results = dict.fromkeys(rule.condition), dict.fromkeys(rule.results)
        decided = [literal for literal in condition if literal.predicate not in undecided]
        body = rule.guards + [literal for literal in decided if literal.positive]
        bound = {arg for literal in body for arg in literal.args}
        body += [
            Literal(_type_predicate(kind), (name,))
            for name, kind in rule.variables.items()
            if name not in bound
        ]
        absent = [x for x in condition if not x.positive and x.predicate not in self._changing]
        heads = [literal for literal in results if literal.positive] + (also or [])
        # An undecided atom is derived wherever it is tested, so that it gets a number.
        heads += [literal for literal in condition if literal.predicate in undecided]
        types = [self._types.setdefault(kind, len(self._types)) for kind in rule.variables.values()]

        def patterns(literals: Iterable[Literal]) -> list[Pattern]:
            return [self._pattern(x.predicate, x.args, slots) for x in literals]

        def signed(literals: Collection[Literal]) -> list[tuple[Pattern, bool]]:
            return list(zip(patterns(literals), [x.positive for x in literals], strict=True))

        clause = Clause(types, patterns(body), patterns(absent), patterns(heads), recorded)
        self._clauses.append(clause)
        left = [literal for literal in condition if literal.predicate in self._changing]
        return Template(clause, signed(left), signed(results))

    def _pattern(self, predicate: str, args: tuple[str, ...], slots: dict[str, int]) -> Pattern:
        relation = self._relations.setdefault(predicate, len(self._relations))
        return [relation, *[slots[arg] if arg in slots else self._numbers[arg] for arg in args]]

    def _load(self) -> Datalog:
        task = self._task
        members = [task.members(kind) for kind in self._types]
        facts: list[Atom] = [*task.init, *[(EQUALS, name, name) for name in self.objects]]
        facts += [(HAS_VALUE + term[0], *term[1:]) for term in task.values]
        for kind, names in zip(self._types, members, strict=True):
            facts += [(_type_predicate(kind), name) for name in names]
        for fact in facts:
            self._relations.setdefault(fact[0], len(self._relations))
        types = [[self._numbers[name] for name in names] for names in members]
        model = Datalog(len(self._relations), len(self.objects), types, self._clauses)
        for index, fact in enumerate(facts):
            if not index & 4095:
                checkpoint()
            model.add(self._pattern(fact[0], fact[1:], {}))
        return model


def _slots(variables: Variables) -> dict[str, int]:
    return {name: ~index for index, name in enumerate(variables)}


def _type_predicate(kind: Type) -> str:
    return "(type)" + " ".join(kind)
