"""From a lifted task with numbers to a ground one.

The grounder does the work on a copy that has atoms for its numbers (see `numbers_as_atoms`). What
is left here is to read its literals as conditions, and its effects as arithmetic.
"""

from collections import defaultdict
from collections.abc import Generator
from itertools import combinations
from typing import NamedTuple

from translate.grounding.ground import GroundTask, Unreachable, ground
from translate.grounding.narrowing import Growth, instances
from translate.grounding.normalise import normalise
from translate.grounding.numbers_as_atoms import NumbersAsAtoms
from translate.grounding.numeric_variables import NumericVariables
from translate.model.expressions import TOTAL_TIME, Number, show_atom
from translate.model.formulas import Change, Comparison, Literal, show
from translate.model.numeric.arithmetic import (
    Formula,
    combined,
    constant,
    fixed,
    linear,
    negated,
    variable,
    variables_in,
)
from translate.model.numeric.conditions import FALSE, TRUE
from translate.model.numeric.task import Effect, Goal, NumericTask, Operator
from translate.model.task import LiftedTask
from translate.model.way_back import Compiled, Preserves, WayBack
from translate.support.checkpoint import checkpoint
from translate.support.errors import UnsupportedError
from translate.support.graphs import components

OPERATOR_WORK = 12_000  # ticks
OPERATORS_PER_PAUSE = 64
MAX_NODES = 2_000_000  # for recursive derived predicates, which are unrolled


def ground_numeric(compiled: Compiled) -> Generator[Growth, None, NumericTask]:
    """Raises Unsolvable if a goal is out of reach whatever the numbers are."""
    return without_irrelevant_effects((yield from with_all_effects(compiled)))


def with_all_effects(compiled: Compiled) -> Generator[Growth, None, NumericTask]:
    """The same, but it keeps the effects on what nothing reads."""
    lifted, atoms = compiled.task, NumbersAsAtoms(compiled.task)
    found = yield from instances(Compiled(atoms.task), normalise(atoms.task), splitting=False)
    try:
        flat = ground(found.compiled.task, found.normal, found.program, yielding=False)
    except Unreachable as proof:
        assert isinstance(proof.goal, Literal)
        raise Unreachable(atoms.goals[proof.goal]) from None
    builder = _Builder(lifted, atoms, flat)
    operators = []
    for number in range(len(flat.operators)):
        if not number % OPERATORS_PER_PAUSE:
            yield Growth(OPERATORS_PER_PAUSE * OPERATOR_WORK)
        if operator := builder.operator(number):
            operators.append(operator)
    variables, goals = builder.variables, builder.goals()
    return NumericTask(
        names=[show_atom(name) for name in (*variables.atoms, *variables.fluents)],
        atoms=len(variables.atoms),
        init=variables.init,
        conditions=variables.conditions,
        goal=variables.conditions.gate(goal.condition for goal in goals),
        goals=goals,
        operators=operators,
        idle=[],
        way_back=compiled.way_back.then(builder.way_back).then(found.compiled.way_back),
    )


class _Update(NamedTuple):
    """A ground numeric effect, but for its condition."""

    variable: int
    additive: bool
    amount: Formula
    defined: int  # the condition under which it can be made
    price: Formula | None  # what it adds to the metric
    defines: int | None  # the atom that says that its fluent now has a value


class _Builder:
    """If the metric is linear, an operator costs what it adds to that. Otherwise each costs 1."""

    def __init__(self, lifted: LiftedTask, atoms: NumbersAsAtoms, flat: GroundTask) -> None:
        self._atoms, self._flat = atoms, flat
        self._changes: dict[int, Change] = {}  # by the atom that stands for it
        plain = []
        for numbers in flat.fluents.values():
            for number in numbers:
                if isinstance(change := atoms.node(flat.atom(number)), Change):
                    self._changes[number] = change
                else:
                    plain.append(number)
            checkpoint()
        truths = {flat.atom(number): number < flat.initial_atoms for number in plain}
        self.variables = NumericVariables(lifted, truths, list(self._changes.values()))
        self._conditions = self.variables.conditions
        self._variable_of = {number: index for index, number in enumerate(plain)}
        self._meanings: dict[int, int] = {}  # of the grounder's literals, as conditions
        self._updates: dict[int, _Update] = {}
        self._derive(lifted)

        assert lifted.metric
        metric, self._measurable = self.variables.expression(lifted.metric)
        self._weights: dict[int, Number] = {self.variables.fluents[TOTAL_TIME]: 1}
        self.way_back = WayBack(Preserves.SOLVABILITY)
        if form := linear(metric):
            self._weights = dict(form.terms)
            self.way_back = WayBack(Preserves.CHEAPEST, offset=form.at(self.variables.init))

    def goals(self) -> list[Goal]:
        """The conjuncts as they were written. A plan must also leave the metric with a value."""
        literals = defaultdict(list)
        for literal, head in self._flat.goal.items():
            literals[head].append(literal)
        goals = [
            Goal(self._all(literals[head]), show(conjunct, {}))
            for head, conjunct in self._atoms.goals.items()
        ]
        if self._measurable != TRUE:
            goals.append(Goal(self._measurable, "of a metric with a value"))
        return goals

    def operator(self, number: int) -> Operator | None:
        """None if it never applies."""
        conditions, table = self._conditions, self._flat.operators
        needs = [self._all(table.pre[number])]
        if needs[0] == FALSE:
            return None
        deletes, adds, numeric = list[Effect](), list[Effect](), list[Effect]()
        costs = {TRUE: constant(0)}
        for literal, when in self._effects(number).items():
            if literal >> 1 not in self._changes:
                value = constant(0 if literal & 1 else 1)
                effect = Effect(when, self._variable_of[literal >> 1], False, value)
                (deletes if literal & 1 else adds).append(effect)
                continue
            update = self._update(literal >> 1)
            if update.defined != TRUE:
                needs.append(conditions.gate([conditions.negation(when), update.defined], False))
            if update.defined == FALSE:
                continue
            numeric.append(Effect(when, update.variable, update.additive, update.amount))
            if update.defines is not None:
                adds.append(Effect(when, update.defines, False, constant(1)))
            if update.price:
                costs[when] = combined(costs.get(when, constant(0)), "+", update.price)
        precondition = conditions.gate(needs + self._without_clashes(numeric))
        if precondition == FALSE:
            return None
        added = {effect.variable for effect in adds if effect.condition == TRUE}
        effects = [effect for effect in deletes if effect.variable not in added] + adds + numeric
        symbols, rows = self._flat.names
        words = tuple([symbols[symbol] for symbol in rows[table.origin(number)]])
        return Operator(words, precondition, effects, list(costs.items()))

    def _effects(self, operator: int) -> dict[int, int]:
        """Each literal that the operator may bring about, with the condition for that."""
        found: dict[int, int] = {}
        for literal, needs in self._flat.operators.effects_of(operator):
            when = self._all(needs) if needs else TRUE
            if literal in found:
                when = self._conditions.gate([found[literal], when], conjunctive=False)
            if when != FALSE:
                found[literal] = when
        return found

    def _without_clashes(self, effects: list[Effect]) -> list[int]:
        """The conditions under which no fluent is changed twice, other than by adding to it."""
        on_fluent = defaultdict(list)
        for effect in effects:
            on_fluent[effect.variable].append(effect)
        needs = []
        for rivals in on_fluent.values():
            if all(effect.additive for effect in rivals):
                continue
            for one, other in combinations(rivals, 2):
                checkpoint()
                if not (one.additive and other.additive):
                    both = self._conditions.gate([one.condition, other.condition])
                    needs.append(self._conditions.negation(both))
        return needs

    def _update(self, atom: int) -> _Update:
        if atom in self._updates:
            return self._updates[atom]
        variables, change = self.variables, self._changes[atom]
        index = variables.fluents.get(change.target, -1)
        amount, defined = variables.expression(change.new_value)
        step = combined(amount, "-", variable(index))
        if change.is_additive:
            step = amount = variables.expression(change.amount)[0]
            if change.operation == "decrease":
                step = amount = negated(amount)
        weight = self._weights.get(index)
        price = combined(step, "*", constant(weight)) if weight else None
        defines = None if change.is_additive else variables.definedness(change.target)
        self._updates[atom] = _Update(index, change.is_additive, amount, defined, price, defines)
        return self._updates[atom]

    def _all(self, literals: list[int]) -> int:
        return self._conditions.gate(map(self._meaning, literals))

    def _meaning(self, literal: int) -> int:
        if literal not in self._meanings:
            atom, positive = literal >> 1, not literal & 1
            if atom in self._variable_of:
                meaning = self._conditions.literal(self._variable_of[atom], positive)
            elif not positive:
                meaning = self._conditions.negation(self._meaning(literal ^ 1))
            elif isinstance(comparison := self._atoms.node(self._flat.atom(atom)), Comparison):
                meaning = self.variables.comparison(comparison)
            else:
                meaning = FALSE  # It is derived, and no rule is left for it.
            self._meanings[literal] = meaning
        return self._meanings[literal]

    def _derive(self, lifted: LiftedTask) -> None:
        """Gives each derived atom its meaning, after those that it depends on."""
        axioms = self._flat.axioms
        bodies = defaultdict(list)
        for body, (head,) in zip(axioms.pre, axioms.effects, strict=True):
            bodies[head].append(body)
        uses = {}
        for head, options in bodies.items():
            atoms = dict.fromkeys(literal & ~1 for body in options for literal in body)
            uses[head] = [other for other in atoms if other in bodies]
        for heads in components(uses):
            self._unroll({head: bodies[head] for head in heads})
            if len(self._conditions.nodes) > MAX_NODES:
                cause = "the derived predicates are too large for a task with numeric fluents"
                raise UnsupportedError(cause, lifted.problem_file)

    def _unroll(self, bodies: dict[int, list[list[int]]]) -> None:
        """Each round takes a recursion one level deeper. It needs one for each atom at most."""
        meanings = self._meanings
        meanings.update(dict.fromkeys(bodies, FALSE))
        for _ in bodies:
            before = [meanings[head] for head in bodies]
            for head, options in bodies.items():
                checkpoint()
                meanings[head] = self._conditions.gate(map(self._all, options), conjunctive=False)
            settled = before == [meanings[head] for head in bodies]
            if settled or len(self._conditions.nodes) > MAX_NODES:
                return


def without_irrelevant_effects(task: NumericTask) -> NumericTask:
    """Without the effects on what no condition and no cost depends on, such as the cost itself."""
    roots, read = [task.goal], set[int]()
    sources: dict[int, set[int]] = defaultdict(set)  # the variables that each is computed from
    for operator in task.operators:
        checkpoint()
        roots += [operator.precondition, *operator.conditions()]
        for _, price in operator.costs:
            read.update(variables_in(price))
        for effect in operator.effects:
            if effect.variable >= task.atoms:
                sources[effect.variable].update(variables_in(effect.amount))
    read |= task.conditions.variables(roots)
    queue = list(read)
    for changed in queue:
        fresh = sources[changed] - read
        queue += fresh
        read |= fresh

    def matters(effect: Effect) -> bool:
        return effect.variable in read and not (effect.additive and fixed(effect.amount) == 0)

    operators, idle = list[Operator](), list[Operator]()
    for operator in task.operators:
        checkpoint()
        effects = list(filter(matters, operator.effects))
        (operators if effects or operator.may_gain() else idle).append(
            operator._replace(effects=effects)
        )
    return task._replace(operators=operators, idle=idle)
