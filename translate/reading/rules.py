"""Goals and `:constraints`, with their preferences (PDDL 3)."""

from collections.abc import Iterator

from translate.model.formulas import Formula, Variables
from translate.model.rules import Modality, Preference, Rule
from translate.reading.formulas import FormulaReader, time_of
from translate.reading.numbers import number
from translate.reading.sexpr import Node
from translate.reading.terms import Scope, Terms
from translate.support.errors import did_you_mean

_OTHER_TIMED_FORMS = ("always-within", "hold-during", "hold-after")
_WITH_TWO_CONDITIONS = (Modality.SOMETIME_BEFORE, Modality.SOMETIME_AFTER)


class RuleReader(FormulaReader):
    """It collects the hard `rules` and the `preferences`."""

    def __init__(self, terms: Terms) -> None:
        super().__init__(terms, {})
        self.rules: list[Rule] = []
        self.preferences: list[Preference] = []
        self.first_rule: Node | None = None
        self.first_deadline: Node | None = None

    def goal(self, node: Node) -> Formula:
        """What must hold. A preference in it is one about the end."""
        hard, wishes = self.condition_and_wishes(node)
        for name, variables, condition in wishes:
            self.first_rule = self.first_rule or node
            rule = Rule(Modality.AT_END, variables, (condition,))
            self.preferences.append(Preference(name, variables, [rule]))
        return hard

    def constraints(self, section: Node) -> None:
        self._vocabulary.undeclared.section = section
        for whole in self._operands(section, "a constraint"):
            for node, variables, scope in self._conjuncts(whole, {}, self._scope):
                self.first_rule = self.first_rule or node
                if not self._is_preference(node):
                    self.rules += self._rules(node, variables, scope)
                    continue
                with self._log.recovering():
                    name, body = self._preference(node)
                    for part in self._parts(body):
                        rules = list(self._rules(part, variables, scope))
                        self.preferences.append(Preference(name, variables, rules))

    def _parts(self, body: Node) -> list[Node]:
        """As in VAL, each constraint of a preferred conjunction counts by itself."""
        parts = [body]
        for part in parts:
            parts += self._operands(part, "a constraint") if part.head == "and" else []
        return [part for part in parts if part.head != "and"]

    def _rules(self, whole: Node, outer: Variables, outer_scope: Scope) -> Iterator[Rule]:
        for node, variables, scope in self._conjuncts(whole, outer, outer_scope):
            with self._log.recovering():
                yield self._rule(node, variables, scope)

    def _rule(self, node: Node, variables: Variables, scope: Scope) -> Rule:
        modality = self._modality(node)
        first = 2 if modality in (Modality.AT_END, Modality.WITHIN) else 1
        node.expect(2 if modality in _WITH_TWO_CONDITIONS else first)
        deadline = number(node, 1) if modality == Modality.WITHIN else 0
        if deadline is None or deadline < 0:
            raise node.malformed("expected a time, as in (within 10 (done))", 1)
        if modality == Modality.WITHIN:
            self.first_deadline = self.first_deadline or node
        parts = [node.child(index, "a condition") for index in range(first, len(node))]
        conditions = tuple([self.condition(part, scope) for part in parts])
        return Rule(modality, variables, conditions, deadline)

    def _modality(self, node: Node) -> Modality:
        if time_of(node) == "end":
            return Modality.AT_END
        if node.head in list(Modality):
            return Modality(node.head)
        self._log.unread.update(node.spelling())
        if node.head in _OTHER_TIMED_FORMS:
            raise node.unsupported(f"'{node.head}' constraints")
        cause = "expected a constraint such as (always ...), (sometime ...) or (at end ...)"
        raise node.malformed(cause + did_you_mean(node.head, list(map(str, Modality))), 0)
