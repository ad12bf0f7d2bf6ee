"""Puts a domain and a problem together."""

from collections import defaultdict

from translate.model.formulas import Formula, conjunction
from translate.model.task import LiftedTask
from translate.reading.definitions import Definition, definition
from translate.reading.formulas import FormulaReader, Places
from translate.reading.idle import (
    note_cancelled_deletes,
    note_contradictions,
    note_missing_predicates,
)
from translate.reading.initial_state import InitialState
from translate.reading.log import Log, Remark
from translate.reading.metric import read_metric, with_metric
from translate.reading.schemas import declare_derived, read_actions, read_axioms
from translate.reading.scopes import narrowed
from translate.reading.sexpr import Node
from translate.reading.source import Source
from translate.reading.terms import Terms
from translate.reading.vocabulary import Vocabulary
from translate.support.diagnostics import Diagnostics
from translate.support.errors import error_for


def read_task(domain: Source, problem: Source) -> LiftedTask:
    """Raises InputError."""
    return Reading(domain, problem).checked()


class Reading:
    """All that could be read, and in `log` all that is wrong with it. If that has an error, `task`
    lacks parts and means nothing. A missing or unreadable definition counts as an empty one."""

    def __init__(self, domain: Source, problem: Source | None) -> None:
        self.log = log = Log(source.name for source in (domain, problem) if source)
        found = definition(domain, "domain", log), problem and definition(problem, "problem", log)
        # Without the domain's declarations, all of the problem would seem wrong.
        self.has_problem = all(found)
        self.domain = found[0] or _empty()
        self.problem = found[1] if found[1] and self.has_problem else _empty()
        self.vocabulary = self._declarations()
        terms = Terms(self.vocabulary)
        self.actions = read_actions(self.domain.sections[":action"], terms)
        axioms, strata = read_axioms(self.domain.sections[":derived"], terms)
        init = InitialState(self.problem.sections[":init"], terms)
        goal, self.goal_places = self._goal(terms)
        metric = read_metric(self.problem, terms)
        terms.log_miscounts()
        self._compare_names()
        self.task = LiftedTask(
            name=self.problem.name,
            objects=self.vocabulary.types.objects_by_type(),
            actions=[written.action for written in self.actions],
            axioms=axioms,
            strata=strata,
            init=init.atoms,
            values=init.values,
            goal=goal,
            warnings=Diagnostics(),
            signatures=self.vocabulary.predicates,
            swaps=terms.swaps,
            problem_file=problem.name if problem else "",
        )
        note_cancelled_deletes(self.actions, log)
        note_contradictions(self.actions, log)
        if self.has_problem and not log.has_errors:
            note_missing_predicates(self.actions, self.task, log)
            self.task = narrowed(with_metric(self.task, metric, self.domain, self.problem, terms))

    def checked(self) -> LiftedTask:
        """The task with its warnings. Raises InputError."""
        if self.log.has_errors:
            self.note_harmless()  # The list is to be the checker's.
            raise error_for(self.log.diagnostics())
        return self.task._replace(warnings=self.log.diagnostics())

    def note_harmless(self) -> None:
        """Adds the warnings that cannot change an answer."""
        from translate.reading.unused import note_unused

        note_unused(self.domain, self.problem, self.vocabulary)
        note_cancelled_deletes(self.actions, self.log, of_locks=True)

    def _declarations(self) -> Vocabulary:
        vocabulary, domain = Vocabulary(self.log), self.domain.sections
        vocabulary.undeclared.await_problem = not self.has_problem
        problem = self.problem.sections
        vocabulary.undeclared.with_objects = domain[":action"] + problem[":init"] + problem[":goal"]
        for sections, declare in (
            (domain[":types"], vocabulary.declare_types),
            (domain[":constants"], vocabulary.declare_objects),
            (domain[":predicates"], vocabulary.declare_predicates),
            (domain[":functions"], vocabulary.declare_functions),
            (problem[":objects"], vocabulary.declare_objects),
            (domain[":derived"], lambda section: declare_derived(section, vocabulary)),
        ):
            for section in sections:
                vocabulary.undeclared.section = section
                try:
                    declare(section)
                except Remark as mistake:
                    vocabulary.skip(section, mistake)
        return vocabulary

    def _goal(self, terms: Terms) -> tuple[Formula, Places]:
        reader = FormulaReader(terms, {})
        with self.log.recovering():
            section = self.problem.single(":goal")
            if section is not None:
                terms.vocabulary.undeclared.section = section
                if len(section) > 2:
                    cause = ":goal takes one condition; is an (and ...) missing?"
                    raise section.malformed(cause, 2)
                return reader.condition(section.child(1, "a condition")), reader.conditions
            if self.has_problem and ":goal" not in self.log.unread:
                raise self.problem.node.error("no-goal", "the problem has no :goal")
        return conjunction(), {}

    def _compare_names(self) -> None:
        for node in self.problem.sections[":domain"]:
            with self.log.recovering():
                if (name := node.word(1, "the name of the domain")) != self.domain.name:
                    cause = f"the problem is for domain '{name}', but the domain is "
                    self.log.add(node.warning("other-domain", f"{cause}'{self.domain.name}'"))


def _empty() -> Definition:
    return Definition("", Node(), defaultdict(list))
