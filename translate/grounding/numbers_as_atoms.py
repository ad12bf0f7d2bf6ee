"""Lets the grounder take a numeric task, with its comparisons left open.

Each comparison gets an *undecided* predicate, whose atoms may be true or false in any state. Each
numeric effect gets a predicate that the action adds. The grounder then finds their instances, and
folds quantifiers and disjunctions over them, as it does for any other atom. `numeric` turns the
ground atoms back into arithmetic.
"""

from translate.grounding.normalise import has_value
from translate.model.expressions import ONE, TOTAL_TIME, Atom, Expression, terms_in
from translate.model.formulas import (
    Change,
    Comparison,
    Formula,
    Leaf,
    Literal,
    conjunction,
    operands,
    with_leaves,
)
from translate.model.task import Action, Axiom, Effect, LiftedTask

# Each step counts itself, so that a metric reads the length of a plan as it does any other fluent.
_TICK = Effect({}, conjunction(), [], [Change("increase", TOTAL_TIME, ONE)])


class NumbersAsAtoms:
    """`task` is classical. Its goal has an atom for each conjunct, and `goals` leads back."""

    def __init__(self, numeric: LiftedTask) -> None:
        self._changed = numeric.changed_functions()
        self._comparisons: dict[Comparison, Literal] = {}
        # By predicate: the node that it stands for, and the variables that its arguments replace.
        self._nodes: dict[str, tuple[Comparison | Change, tuple[str, ...]]] = {}
        conjuncts = operands(numeric.goal)
        self.goals = {Literal(f"(goal){index}", ()): part for index, part in enumerate(conjuncts)}
        axioms = numeric.axioms + [Axiom(head, {}, body) for head, body in self.goals.items()]
        task = numeric._replace(axioms=axioms, goal=conjunction(*self.goals))
        task = task.with_conditions(lambda condition: with_leaves(condition, self._leaf))
        self.task = task._replace(
            actions=[self._action(action) for action in task.actions],
            init=task.init + [has_value(term).atom({}) for term in task.values],
            values={},
            metric=None,
            undecided=frozenset(literal.predicate for literal in self._comparisons.values()),
        )

    def node(self, atom: Atom) -> Comparison | Change | None:
        """The ground comparison or change that the atom stands for, if any."""
        if atom[0] not in self._nodes:
            return None
        node, variables = self._nodes[atom[0]]
        return node.bound(dict(zip(variables, atom[1:], strict=True)))

    def _leaf(self, leaf: Leaf) -> Formula:
        if isinstance(leaf, Literal):
            return leaf
        if leaf not in self._comparisons:
            self._comparisons[leaf] = self._literal(leaf, ())
        return conjunction(*self._needs(leaf.difference), self._comparisons[leaf])

    def _action(self, action: Action) -> Action:
        effects, needs = [], []
        for effect in (*action.effects, _TICK):
            # A change is made once for each binding of a `forall`, whether it reads that or not.
            marks = [self._literal(change, tuple(effect.variables)) for change in effect.changes]
            effects.append(effect._replace(literals=effect.literals + marks, changes=()))
            if effect.is_plain:
                needs += [need for change in effect.changes for need in self._needs(change.amount)]
        precondition = conjunction(action.precondition, *needs)
        return action._replace(precondition=precondition, effects=effects)

    def _literal(self, node: Comparison | Change, also: tuple[str, ...]) -> Literal:
        variables = tuple(dict.fromkeys(name for name in (*node.args, *also) if name[0] == "?"))
        predicate = f"(number){len(self._nodes)}"
        self._nodes[predicate] = node, variables
        return Literal(predicate, variables)

    def _needs(self, expression: Expression) -> list[Literal]:
        """A static term without a value rules an instance out, and the sooner the better."""
        return [has_value(term) for term in terms_in(expression) if term[0] not in self._changed]
