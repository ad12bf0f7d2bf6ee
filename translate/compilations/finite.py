"""Compiles numbers away: a fluent with few values is a SAS+ variable."""

from collections.abc import Generator, Iterator
from itertools import product
from math import lcm, prod

from translate.encoding.prune import prune
from translate.grounding.ground import Unsolvable
from translate.grounding.narrowing import Growth
from translate.lifted import Number
from translate.model.numeric.arithmetic import variables_in
from translate.model.numeric.conditions import FALSE, Test
from translate.model.numeric.task import NumericTask, Operator
from translate.reading.numbers import spelt
from translate.sas.task import MAX_COST, Names, SASTask, Variable, first_facts, trivial_task
from translate.tables.operators import Operators

MAX_VALUES, MAX_CASES = 1_000, 200_000  # of a fluent; of all operators, with the values they read
MAX_BITS = 256  # of a value, which could otherwise double in length with each step
CASE_WORK = 5_000  # ticks
Case = tuple[Operator, dict[int, Number], dict[int, Number], Number]  # needs, changes and cost


class NotFinite(Exception):
    """The argument says why."""


def as_sas(task: NumericTask, metric: bool) -> Generator[Growth, None, SASTask]:
    """Its costs leave out the metric's first value. Raises NotFinite."""
    if task.start is None:
        raise NotFinite("the metric is not linear")
    domains = [dict.fromkeys([1, 0] if i < task.atoms else [x]) for i, x in enumerate(task.init)]
    cases = yield from _cases(task, domains)
    scale = lcm(*[x[3].denominator for x in cases])
    if not all(0 <= x[3] * scale <= MAX_COST for x in cases):
        raise NotFinite("a step may lower the metric, or has a cost of too many digits")
    variables = [
        Variable(f"var{i}", _values(name, list(domain), i < task.atoms))
        for i, (name, domain) in enumerate(zip(task.names, domains, strict=True))
    ]
    first = first_facts(variables)
    facts = {(i, x): first[i] + j for i, domain in enumerate(domains) for j, x in enumerate(domain)}
    init = [facts[x] for x in enumerate(task.init)]
    goal, axioms = yield from _goal(task, domains, facts, variables, init)
    operators, numbers = Operators(), dict[str, int]()
    for operator, needs, changes, cost in cases:
        effects = [(facts[x], ()) for x in changes.items() if needs.get(x[0]) != x[1]]
        origin = numbers.setdefault(" ".join(operator.words), len(numbers))
        operators.append([facts[x] for x in needs.items()], effects, int(cost * scale), origin)
    if goal is None:
        return trivial_task(metric, unsolvable="no values of the fluents meet the goal")
    names = Names.of(list(numbers))
    try:
        return prune(
            SASTask(
                variables,
                init,
                goal,
                operators,
                names,
                axioms=axioms,
                metric=metric,
                cost_scale=scale,
            )
        )
    except Unsolvable as proof:
        return trivial_task(metric, unsolvable=str(proof))


def _values(name: str, domain: list[Number], is_atom: bool) -> list[str]:
    head, *args = name.replace("(defined)", "defined")[1:-1].split()
    atom = f"Atom {head}({', '.join(args)})"
    if is_atom:
        return [atom, f"Negated{atom}"]
    return [f"Atom ={head}({', '.join([*args, spelt(x).replace(' ', '_')])})" for x in domain]


def _reading(task: NumericTask, operator: Operator) -> tuple[dict[int, Number], list[int]]:
    """The atoms that it plainly needs, and the other variables that it reads."""
    conditions, needs = task.conditions, {}
    for part in conditions.conjuncts(operator.precondition):
        node = conditions.nodes[part]
        if isinstance(node, Test) and (atom := variables_in(node.formula)[0]) < task.atoms:
            needs[atom] = int(node.holds({atom: 1}))
    read = conditions.variables([operator.precondition, *operator.conditions()]) | operator.reads()
    read.update(x.variable for x in operator.effects if x.additive)
    return dict(needs), sorted(read - needs.keys())


def _cases(task: NumericTask, domains: list[dict]) -> Generator[Growth, None, list[Case]]:
    """Fills the domains. Each new value is tried with all that are known of the other variables."""
    operators = task.operators + task.ignored
    readings = [_reading(task, x) for x in operators]
    readers: list[list[int]] = [[] for _ in domains]
    for number, (_, read) in enumerate(readings):
        for index in read:
            readers[index].append(number)
    known: list[list[Number]] = [[] for _ in domains]
    queue = [(i, x) for i, domain in enumerate(domains) for x in domain]
    cases: list[Case] = []
    tried = 0

    def batches() -> Iterator[tuple[int, list[list[Number]]]]:
        yield from ((number, []) for number, (_, read) in enumerate(readings) if not read)
        for index, value in queue:
            known[index].append(value)
            for number in readers[index]:
                yield number, [[value] if x == index else known[x] for x in readings[number][1]]

    for number, choices in batches():
        operator, (needs, read), size = operators[number], readings[number], prod(map(len, choices))
        if (tried := tried + size) > MAX_CASES:
            raise NotFinite("the actions read too many combinations of values")
        yield Growth(CASE_WORK * size + 200)
        for values in product(*choices):
            state = needs | dict(zip(read, values, strict=True))
            if task.conditions.holds(operator.precondition, state):
                changes = task.changes(operator, state)
                cases.append((operator, state, changes, task.cost(operator, state)))
                for index, value in changes.items():
                    if value not in domains[index]:
                        domains[index][value] = None
                        queue.append((index, value))
                        bits = value.numerator.bit_length() + value.denominator.bit_length()
                        if len(domains[index]) > MAX_VALUES or bits > MAX_BITS:
                            raise NotFinite(f"{task.names[index]} may have too many values")
    order = {id(x): i for i, x in enumerate(operators)}
    return sorted(cases, key=lambda x: order[id(x[0])])


def _goal(
    task: NumericTask, domains: list[dict], facts: dict, variables: list[Variable], init: list[int]
) -> Generator[Growth, None, tuple[list[int] | None, Operators]]:
    """What is not met by just one value of each variable gets a derived one."""
    groups: dict[tuple[int, ...], list[int]] = {}
    for part in task.conditions.conjuncts(task.goal):
        groups.setdefault(tuple(sorted(task.conditions.variables([part]))), []).append(part)
    goal, axioms = dict[int, None](), Operators()
    sizes = {read: prod(len(domains[x]) for x in read) for read in groups}
    if sum(sizes.values()) > MAX_CASES:
        raise NotFinite("the goal reads too many combinations of values")
    for read, parts in groups.items():
        yield Growth(CASE_WORK * sizes[read])
        states = (dict(zip(read, x, strict=True)) for x in product(*[domains[y] for y in read]))
        ways = [
            [facts[y] for y in x.items()]
            for x in states
            if all(task.conditions.holds(z, x) for z in parts)
        ]
        if not ways or task.goal == FALSE:
            return None, axioms
        if len(ways) == len(read) == 1:
            goal[ways[0][0]] = None
            continue
        head = first_facts(variables)[-1]
        atom = f"Atom new-axiom@{len(variables)}()"
        variables.append(Variable(f"var{len(variables)}", [atom, f"Negated{atom}"], 0))
        init.append(head + 1)
        goal[head] = None
        for way in ways:
            axioms.append(way, [(head, ())])
    return sorted(goal), axioms
