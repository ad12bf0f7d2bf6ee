"""Two lifted actions, one straight after the other, as one: the paper's `combine` for schemas.

Two atoms with different arguments may be the same atom. Where that would turn a plain action into
one with disjunctions or conditional effects, the result asks for the arguments to differ. So it
does what the two do wherever it applies, but may apply less often. Derived atoms are taken to stay
as they are, as are fluents that change only conditionally. A plan must therefore be checked.
"""

from collections.abc import Iterator
from itertools import count

from translate.model.expressions import Atom, Expression, replaced, terms_in
from translate.model.formulas import (
    EQUALS,
    OPERATIONS,
    Change,
    Comparison,
    Formula,
    Junction,
    Leaf,
    Literal,
    Quantified,
    Variables,
    conjunction,
    negation,
    nodes_in,
    operands,
    with_leaves,
)
from translate.model.task import Action, Effect, LiftedTask

TRUE, FALSE = Junction(True, []), Junction(False, [])


def in_succession(task: LiftedTask, first: Action, second: Action) -> Action:
    """They have the same parameters."""
    earlier = _Effects(task, first, second)
    needs = [earlier.need(part) for part in operands(second.precondition)]
    later = [earlier.effect(effect) for effect in second.effects]
    kept = _Effects(task, second._replace(effects=later), first)
    effects = [part for effect in first.effects for part in kept.surviving(effect)] + later
    needs = [*operands(first.precondition), *needs, *earlier.assumptions, *kept.assumptions]
    distinct = []
    for need in operands(conjunction(*needs)):
        if need not in distinct:
            distinct.append(need)
    return first._replace(precondition=conjunction(*distinct), effects=_merged(effects))


class _Effects:
    """Reads what comes after an action's effects in terms of the state before them."""

    def __init__(self, task: LiftedTask, action: Action, other: Action) -> None:
        self._task, self._effects, self._parameters = task, action.effects, action.parameters
        self._kinds = action.parameters | _variables_in(action) | _variables_in(other)
        self._fresh = count(len(self._kinds))
        self._plain = [effect for effect in action.effects if effect.is_plain]
        self.assumptions: list[Formula] = []  # that arguments differ

    def need(self, condition: Formula) -> Formula:
        """What is enough for the condition to hold afterwards."""
        if not isinstance(condition, Literal):
            return self.condition(condition)
        undone = self._making(condition.negated())
        if any(condition in effect.literals for effect in self._plain):
            return TRUE if condition.positive else negation(undone)
        if any(not x.is_plain and condition in x.literals for x in self._effects):
            return self.condition(condition)
        return conjunction(condition, negation(undone))

    def condition(self, condition: Formula) -> Formula:
        """It holds before just if the condition holds afterwards."""
        return with_leaves(condition, self._leaf)

    def expression(self, expression: Expression) -> Expression:
        meanings: dict[Atom, Expression] = {}
        for term in dict.fromkeys(terms_in(expression)):
            for change in [change for effect in self._plain for change in effect.changes]:
                if change.target != term:
                    self._assume_different(term, change.target)
                elif change.is_additive:
                    so_far = meanings.get(term, (term,))
                    meanings[term] = (*so_far, *change.amount, OPERATIONS[change.operation])
                else:
                    meanings[term] = change.new_value
        return replaced(expression, meanings)

    def effect(self, effect: Effect) -> Effect:
        changes = [each._replace(amount=self.expression(each.amount)) for each in effect.changes]
        return effect._replace(condition=self.condition(effect.condition), changes=changes)

    def surviving(self, earlier: Effect) -> Iterator[Effect]:
        """The earlier effect, but for its adds that these effects delete."""
        kept = []
        for literal in earlier.literals:
            if any(literal.negated() in effect.literals for effect in self._plain):
                continue
            undone = self._making(literal.negated()) if literal.positive else FALSE
            if undone != FALSE and not (earlier.is_plain and self._is_about_parameters(undone)):
                condition = conjunction(earlier.condition, negation(undone))
                yield Effect(earlier.variables, condition, [literal])
                continue
            self.assumptions.append(negation(undone))
            kept.append(literal)
        yield earlier._replace(literals=kept)

    def _leaf(self, leaf: Leaf) -> Formula:
        if isinstance(leaf, Comparison):
            return leaf._replace(left=self.expression(leaf.left), right=self.expression(leaf.right))
        atom = leaf._replace(positive=True)
        added, deleted = self._making(atom), self._making(atom.negated())
        holds = _any([added, atom if deleted == FALSE else conjunction(atom, negation(deleted))])
        return holds if leaf.positive else negation(holds)

    def _making(self, wanted: Literal) -> Formula:
        """The condition under which one of the effects is that literal."""
        cases: list[Formula] = []
        for variables, condition, literals, _ in self._effects:
            for literal in literals:
                if (literal.predicate, literal.positive) != (wanted.predicate, wanted.positive):
                    continue
                names = {name: f"{name}?{next(self._fresh)}?" for name in variables}
                renamed = {names[name]: kind for name, kind in variables.items()}
                self._kinds |= renamed
                same = self._equalities(wanted.atom({}), literal.atom(names))
                if same is not None:
                    case = conjunction(*operands(_renamed(condition, names)), *same)
                    cases.append(Quantified(False, renamed, case) if renamed else case)
        return _any(cases)

    def _equalities(self, one: Atom, other: Atom) -> list[Literal] | None:
        """What makes them the same, if anything can."""
        if one[0] != other[0]:
            return None
        pairs = [pair for pair in zip(one[1:], other[1:], strict=True) if pair[0] != pair[1]]
        if any(set(self._range(left)).isdisjoint(self._range(right)) for left, right in pairs):
            return None
        return [Literal(EQUALS, pair) for pair in pairs]

    def _range(self, name: str) -> list[str]:
        return self._task.members(self._kinds[name]) if name in self._kinds else [name]

    def _assume_different(self, one: Atom, other: Atom) -> None:
        same = self._equalities(one, other)
        if same and self._is_about_parameters(conjunction(*same)):
            self.assumptions.append(negation(conjunction(*same)))

    def _is_about_parameters(self, formula: Formula) -> bool:
        """Whether it only says which of them are equal."""
        for node in nodes_in(formula):
            if isinstance(node, Literal) and node.predicate == EQUALS:
                if any(name[0] == "?" and name not in self._parameters for name in node.args):
                    return False
            elif not isinstance(node, Junction):
                return False
        return True


def _merged(effects: list[Effect]) -> list[Effect]:
    """With one plain effect, in which a fluent that is assigned changes only once."""
    literals: list[Literal] = []
    changes: list[Change] = []
    for effect in [effect for effect in effects if effect.is_plain]:
        literals += [literal for literal in effect.literals if literal not in literals]
        for change in effect.changes:
            changes = _with_change(changes, change)
    others = [x for x in effects if not x.is_plain and (x.literals or x.changes)]
    return [Effect({}, conjunction(), literals, changes), *others]


def _with_change(changes: list[Change], later: Change) -> list[Change]:
    """Its amount is in terms of the state before them all."""
    same = [change for change in changes if change.target == later.target]
    if later.is_additive and all(change.is_additive for change in same):
        opposite = "decrease" if later.operation == "increase" else "increase"
        if (undone := later._replace(operation=opposite)) in same:
            at = changes.index(undone)
            return changes[:at] + changes[at + 1 :]
        return [*changes, later]
    value: Expression = (later.target,)
    for change in [*same, later] if same else ():
        operator = OPERATIONS[change.operation]
        value = (*value, *change.amount, operator) if operator else change.amount
    others = [change for change in changes if change.target != later.target]
    return [*others, Change("assign", later.target, value) if same else later]


def _any(cases: list[Formula]) -> Formula:
    cases = [case for case in cases if case != FALSE]
    if TRUE in cases:
        return TRUE
    return cases[0] if len(cases) == 1 else Junction(False, cases)


def _renamed(formula: Formula, names: dict[str, str]) -> Formula:
    return with_leaves(formula, lambda leaf: leaf.bound(names))


def _variables_in(action: Action) -> Variables:
    found = {name: kind for effect in action.effects for name, kind in effect.variables.items()}
    for condition in action.conditions():
        for node in nodes_in(condition):
            if isinstance(node, Quantified):
                found |= node.variables
    return found
