"""The metric, and whether a task's numbers are more than the costs of its actions."""

from collections import Counter

from translate.lifted import TOTAL_TIME, Action, Expression, LiftedTask, Numbers, arguments
from translate.reading.definitions import Definition
from translate.reading.numbers import expression
from translate.reading.vocabulary import TOTAL_COST, Vocabulary
from translate.support.errors import UnsupportedError
from translate.support.trampoline import run


def with_numbers(
    task: LiftedTask, domain: Definition, problem: Definition, vocabulary: Vocabulary
) -> LiftedTask:
    """A function without arguments that is minimised is the cost, whatever its name."""
    numbers = vocabulary.numbers._replace(metric=_metric(problem, vocabulary))
    task = task._replace(metric=numbers.metric != [TOTAL_TIME])
    cost = numbers.metric[0] if task.metric else (TOTAL_COST,)
    if (
        len(numbers.metric) == 1
        and isinstance(cost, tuple)
        and not (cost[1:] or numbers.comparisons)
    ):
        actions = [x for action in task.actions if (x := _priced(action, numbers, cost))]
        if len(actions) == len(task.actions):
            if vocabulary.negative:
                raise vocabulary.negative.error("an action cost cannot be negative", 2)
            if task.metric and task.values.get(cost):
                cause = "does not start at 0; a plan's stated cost is that of its steps alone"
                task.warnings.append(problem.sections[":metric"][0].warning(f"({cost[0]}) {cause}"))
            return task._replace(actions=actions)
    if task.has_namesakes():
        names = Counter(action.name for action in task.actions)
        node = [x for x in domain.sections[":action"] if names[x[1]] > 1][-1]
        raise node.unsupported("two actions of one name in a task with numeric fluents")
    values = {(TOTAL_COST,): 0, **task.values}
    given = {term[0] for term in values}
    assigned = {x.target[0] for x in numbers.changes.values() if x.operation == "assign"}
    for term in numbers.metric:
        if (
            isinstance(term, tuple)
            and term not in (*values, TOTAL_TIME)
            and term[0] not in assigned
        ):
            cause = f"the metric reads ({' '.join(term)}), which :init gives no value"
            raise problem.sections[":metric"][0].error(cause)
    for name, node in vocabulary.uses.items():
        if name not in given:
            cause = (
                "it has one only once it is assigned" if name in assigned else "what reads it fails"
            )
            task.warnings.append(node.warning(f":init gives '{name}' no value, so {cause}"))
    return task._replace(numbers=numbers, values=values)


def _metric(problem: Definition, vocabulary: Vocabulary) -> Expression:
    section = problem.single(":metric")
    if section is None:
        return [TOTAL_TIME]  # In a sequential plan that is the length.
    section.expect(2)
    direction = section.word(1, "minimize")
    if direction not in ("minimize", "maximize"):
        raise section.error(f"expected 'minimize', found '{direction}'", 1)
    if "is-violated" in section.spelling():
        raise section.unsupported("metrics over preferences")
    if direction == "maximize":
        cause = "'maximize' is not supported: MPH can only minimize a metric"
        raise section.source.error(section.offset, cause, UnsupportedError)
    return run(expression(section, 2, vocabulary, {}, timed=True))


def _priced(action: Action, numbers: Numbers, function: tuple[str, ...]) -> Action | None:
    """With its increases of that function as its cost; or None if it does more with numbers."""
    cost: Expression = []
    effects = []
    for effect in action.effects:
        for name, args, _ in (x for x in effect.literals if x.predicate in numbers.changes):
            operation, target, amount = numbers.changes[name]
            if (operation, target) != ("increase", function) or function in amount:
                return None
            if effect.variables or effect.condition != (True, []):
                return None
            names = arguments(args)
            amount = [tuple(map(names.get, x, x)) if isinstance(x, tuple) else x for x in amount]
            cost += [*amount, "+"] if cost else amount
        if literals := [x for x in effect.literals if x.predicate not in numbers.changes]:
            effects.append(effect._replace(literals=literals))
    return action._replace(effects=effects, cost=cost or [0])
