"""The metric, and the values that the fluents start with."""

from collections import Counter
from typing import NamedTuple

from translate.compilations.action_costs import with_action_costs
from translate.model.expressions import TOTAL_TIME, Expression, show_atom, terms_in
from translate.model.rules import UNNAMED, preference_of, violations
from translate.model.task import LiftedTask
from translate.reading.definitions import Definition
from translate.reading.numbers import expression
from translate.reading.sexpr import Node
from translate.reading.terms import Terms
from translate.reading.vocabulary import TOTAL_COST, Vocabulary


class Metric(NamedTuple):
    cost: Expression  # what is to be least
    maximises: bool = False  # If so, the cost is the negation of what was written.


def read_metric(problem: Definition, terms: Terms) -> Metric:
    with terms.log.recovering():
        if section := problem.single(":metric"):
            terms.vocabulary.undeclared.section = section
            return _metric(section, terms)
    return Metric((TOTAL_TIME,))  # That is the makespan, or the length of a sequential plan.


def with_metric(
    task: LiftedTask, written: Metric, domain: Definition, problem: Definition, terms: Terms
) -> LiftedTask:
    """The task as it is, if it has no numbers at all."""
    vocabulary, log, metric = terms.vocabulary, terms.log, written.cost
    _note_unweighted(metric, vocabulary)
    has_numbers = task.is_timed or task.changes() or task.comparisons() or task.preferences
    if metric == (TOTAL_TIME,) and not has_numbers:
        return task
    values = task.values
    if TOTAL_COST in terms.first_uses["function"]:
        values = {(TOTAL_COST,): 0, **values}
    counts = {violations(name)[0] for name in vocabulary.preferences}
    counts |= {term[0] for term in terms_in(metric) if preference_of(term)}
    task = task._replace(values=values, counters=_counters(task, vocabulary) | counts)
    task = task._replace(metric=metric, maximises=written.maximises)
    if task.has_namesakes() and with_action_costs(task).task.is_numeric:
        names = Counter(node[1] for node in domain.actions())
        last = [node for node in domain.actions() if names[node[1]] > 1][-1]
        kind = "time" if task.is_timed else "numeric fluents or preferences"
        log.add(last.unsupported(f"two actions of one name in a task with {kind}"))
    assigned = {change.target[0] for change in task.changes() if change.operation == "assign"}
    given = {term[0] for term in values} | {each.target[0] for each in task.appointments}
    for term in terms_in(metric):
        if term != TOTAL_TIME and task.first_value(term) is None and term[0] not in assigned:
            cause = f"the metric reads {show_atom(term)}, which :init gives no value"
            log.add(problem.sections[":metric"][0].error("metric-without-value", cause))
            given.add(term[0])
    for name, node in terms.first_uses["function"].items():
        if name not in given:
            cause = f":init gives '{name}' no value, so {_without_value(name, task, assigned)}"
            log.add(node.warning("no-value", cause).about(name))
    return task


def _metric(section: Node, terms: Terms) -> Metric:
    section.expect(2)
    direction = section.word(1, "minimize or maximize")
    if direction not in ("minimize", "maximize"):
        raise section.malformed(f"expected 'minimize' or 'maximize', found '{direction}'", 1)
    value = expression(section, 2, terms, {}, (TOTAL_TIME,))
    return Metric(value) if direction == "minimize" else Metric((0, *value, "-"), maximises=True)


def _note_unweighted(metric: Expression, vocabulary: Vocabulary) -> None:
    weighted = set(terms_in(metric))
    names = [name for name in vocabulary.preferences if violations(name) not in weighted]
    for name in names:
        cause = f"the metric does not read (is-violated {name}), so that preference has no effect"
        if name == UNNAMED:
            cause = "a preference without a name has no effect, as the metric cannot read it"
        vocabulary.log.add(vocabulary.preferences[name].warning("idle-preference", cause).about())


def _counters(task: LiftedTask, vocabulary: Vocabulary) -> frozenset[str]:
    """The functions that are only increased or decreased, and that no condition or effect reads.
    The first value of such a function cannot change what a step does."""
    read = [comparison.difference for comparison in task.comparisons()]
    read += [change.amount for change in task.changes()]
    others = {term[0] for expression in read for term in terms_in(expression)}
    others |= {change.target[0] for change in task.changes() if not change.is_additive}
    return frozenset(vocabulary.functions.keys() - others)


def _without_value(function: str, task: LiftedTask, assigned: set[str]) -> str:
    if function in task.counters:
        return "it counts from 0"
    if function in assigned:
        return "it has one only once it is assigned"
    return "what reads it fails"
