"""From a lifted task with numbers to a ground one."""

from collections.abc import Generator, Iterator
from itertools import combinations

from translate.grounding.formulas import DEFINED, Binding, Grounder, bindings, bound
from translate.grounding.instances import Instance, instances
from translate.grounding.narrowing import Growth
from translate.lifted import (
    TOTAL_TIME,
    Atom,
    LiftedTask,
    Literal,
    Number,
    arguments,
    operands,
    show,
)
from translate.model.numeric.arithmetic import (
    Formula,
    combined,
    constant,
    fixed,
    linear,
    variable,
    variables_in,
)
from translate.model.numeric.conditions import FALSE, TRUE
from translate.model.numeric.task import Effect, NumericTask, Operator

INSTANCE_WORK = 15_000  # ticks
_ZERO, _ONE = constant(0), constant(1)


def ground_numeric(task: LiftedTask) -> Generator[Growth, None, NumericTask]:
    assert task.numbers
    found = yield from instances(task)
    atoms, fluents = _changing(task, found)
    grounder = Grounder(task, atoms, fluents)
    conditions, clock = grounder.conditions, len(atoms) + len(fluents)
    init = [
        *map(int, map(set(task.init).__contains__, atoms)),
        *[task.values.get(x, 0) for x in fluents],
    ]
    fluents[TOTAL_TIME] = clock
    metric, measurable = grounder.expression(task.numbers.metric, {})
    del fluents[TOTAL_TIME]
    form = linear(metric)
    weights: dict[int, Number] = dict(form.terms) if form else {clock: 1}
    operators = []
    for number, instance in enumerate(found):
        if not number & 63:
            yield Growth(64 * INSTANCE_WORK)
        if operator := _operator(task, grounder, instance, weights, weights.get(clock, 0)):
            operators.append(operator)
    goals = [(grounder.condition(x, {}), show(x, {})) for x in operands(task.goal)]
    # A metric that is not linear is left to the plan's check, and so is whether it has a value.
    goals += [(measurable, "of a metric with a value")] * (measurable != TRUE and form is not None)
    goal = conditions.gate(x for x, _ in goals)
    names = [f"({' '.join(x)})" for x in [*atoms, *fluents]]
    start = form.at([*init, 0]) if form else None
    return _relevant(
        NumericTask(names, len(atoms), (*init,), conditions, goal, goals, operators, start, [])
    )


def _effects(task: LiftedTask, instance: Instance) -> Iterator[tuple[int, Binding]]:
    """The place of each in its action, with each of its bindings."""
    action, objects = instance
    binding = dict(zip(action.parameters, objects, strict=True))
    for place, effect in enumerate(action.effects):
        for case in bindings(task, effect.variables, binding):
            yield place, case


def _changing(task: LiftedTask, found: list[Instance]) -> tuple[dict[Atom, int], dict[Atom, int]]:
    assert task.numbers
    changes, init = task.numbers.changes, set(task.init)
    atoms: dict[Atom, None] = {}
    fluents: dict[Atom, None] = {}
    for instance in found:
        for place, binding in _effects(task, instance):
            for literal in instance[0].effects[place].literals:
                atom = literal.atom(binding)
                if atom[0] in changes:
                    operation, target, _ = changes[atom[0]]
                    term = bound(target, arguments(atom[1:]))
                    if term in task.values or operation == "assign":
                        fluents[term] = None
                elif literal.positive != (atom in init):
                    atoms[atom] = None
    atoms |= {(DEFINED, *term): None for term in fluents if term not in task.values}
    return {x: i for i, x in enumerate(atoms)}, {x: i for i, x in enumerate(fluents, len(atoms))}


def _operator(
    task: LiftedTask,
    grounder: Grounder,
    instance: Instance,
    weights: dict[int, Number],
    time: Number,
) -> Operator | None:
    (action, objects), conditions = instance, grounder.conditions
    needs = [
        grounder.condition(action.precondition, dict(zip(action.parameters, objects, strict=True)))
    ]
    if needs[0] == FALSE:
        return None
    deletes: list[Effect] = []
    adds: list[Effect] = []
    numeric: list[Effect] = []
    for place, binding in _effects(task, instance):
        when = grounder.condition(action.effects[place].condition, binding)
        for literal in action.effects[place].literals if when != FALSE else ():
            if literal.predicate[0] == " ":
                effect, need, term = _change(task, grounder, literal, binding, when)
                needs.append(conditions.gate([conditions.negation(when), need], False))
                numeric += [effect] * (need != FALSE)
                if (DEFINED, *term) in grounder.atoms and not effect.additive:
                    adds.append(Effect(when, grounder.atoms[DEFINED, *term], False, _ONE))
            elif (atom := grounder.atoms.get(literal.atom(binding))) is not None:
                effect = Effect(when, atom, False, _ONE if literal.positive else _ZERO)
                (adds if literal.positive else deletes).append(effect)
    for a, b in combinations(numeric, 2) if not all(x.additive for x in numeric) else ():
        if a.variable == b.variable and not (a.additive and b.additive):
            needs.append(conditions.negation(conditions.gate([a.condition, b.condition])))
    costs = {TRUE: constant(time)}
    for when, changed, additive, amount in numeric:
        if changed in weights:
            step = amount if additive else combined(amount, "-", variable(changed))
            price = combined(step, "*", constant(weights[changed]))
            costs[when] = combined(costs.get(when, _ZERO), "+", price)
    won = {x.variable for x in adds if x.condition == TRUE}
    effects = [x for x in deletes if x.variable not in won] + adds + numeric
    precondition = conditions.gate(needs)
    operator = Operator((action.name, *objects), precondition, effects, list(costs.items()))
    return None if precondition == FALSE else operator


def _change(
    task: LiftedTask, grounder: Grounder, literal: Literal, binding: Binding, when: int
) -> tuple[Effect, int, Atom]:
    """With the condition under which it is defined, and its fluent."""
    assert task.numbers
    operation, target, amount = task.numbers.changes[literal.predicate]
    names = arguments(literal.atom(binding)[1:])
    term, additive = bound(target, names), operation in ("increase", "decrease")
    if operation.startswith("scale"):
        amount = [target, *amount, "*" if operation == "scale-up" else "/"]
    formula: Formula
    formula, need = grounder.expression(amount, names)
    if operation == "decrease":
        formula = combined(_ZERO, "-", formula)
    if additive and term not in task.values:
        need = grounder.conditions.gate([need, grounder.expression([target], names)[1]])
    return Effect(when, grounder.fluents.get(term, -1), additive, formula), need, term


def _relevant(task: NumericTask) -> NumericTask:
    """Without the effects on what no condition and no cost depends on, such as the cost itself."""
    roots = [task.goal, *[x.precondition for x in task.operators]]
    roots += [y for x in task.operators for y in x.conditions()]
    read = task.conditions.variables(roots)
    read.update(z for x in task.operators for _, y in x.costs for z in variables_in(y))
    sources: dict[int, set[int]] = {}
    for effect in (y for x in task.operators for y in x.effects if y.variable >= task.atoms):
        sources.setdefault(effect.variable, set()).update(variables_in(effect.amount))
    queue = list(read)
    for changed in queue:
        queue += (fresh := sources.get(changed, set()) - read)
        read |= fresh
    operators: list[Operator] = []
    ignored: list[Operator] = []
    for operator in task.operators:
        effects = [x for x in operator.effects if x.variable in read]
        effects = [x for x in effects if not x.additive or fixed(x.amount) != 0]
        (operators if effects else ignored).append(operator._replace(effects=effects))
    return task._replace(operators=operators, ignored=ignored)
