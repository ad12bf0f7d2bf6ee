"""Puts a domain and a problem together."""

from collections import defaultdict

from translate.model.formulas import Formula, conjunction
from translate.model.outline import outline
from translate.model.task import Appointment, LiftedTask
from translate.reading.definitions import Definition, definition
from translate.reading.durative import WrittenDurative, note_bad_timing, read_durative_actions
from translate.reading.idle import (
    note_cancelled_deletes,
    note_contradictions,
    note_missing_predicates,
)
from translate.reading.initial_state import InitialState
from translate.reading.log import Log, Remark
from translate.reading.metric import read_metric, with_metric
from translate.reading.rules import RuleReader
from translate.reading.schemas import WrittenAction, declare_derived, read_actions, read_axioms
from translate.reading.scopes import narrowed
from translate.reading.sexpr import Node
from translate.reading.source import Source
from translate.reading.terms import Terms
from translate.reading.vocabulary import Vocabulary
from translate.support.diagnostics import Diagnostics
from translate.support.errors import error_for


def read_task(domain: Source, problem: Source, *, may_be_empty: bool = False) -> LiftedTask:
    """If the problem `may_be_empty`, it needs a goal only if it has `:init`. Raises InputError."""
    return Reading(domain, problem, may_be_empty).checked()


class Reading:
    """All that could be read, and in `log` all that is wrong with it. If that has an error, `task`
    lacks parts and means nothing. A missing or unreadable definition counts as an empty one.

    `outline` is the task for a look at what is within reach: a timed one has its time left out.
    Its first actions are those that are written in `actions`.
    """

    def __init__(self, domain: Source, problem: Source | None, may_be_empty: bool = False) -> None:
        self.log = log = Log(source.name for source in (domain, problem) if source)
        found = definition(domain, "domain", log), problem and definition(problem, "problem", log)
        # Without the domain's declarations, all of the problem would seem wrong.
        self.has_problem = all(found)
        self.domain = found[0] or _empty()
        self.problem = found[1] if found[1] and self.has_problem else _empty()
        self.vocabulary = self._declarations()
        terms = Terms(self.vocabulary)
        self.actions = read_actions(self.domain.sections[":action"], terms)
        durative = read_durative_actions(self.domain.sections[":durative-action"], terms)
        axioms, strata = read_axioms(self.domain.sections[":derived"], terms)
        init = InitialState(self.problem.sections[":init"], terms)
        is_empty = may_be_empty and not self.problem.sections[":init"]
        rules = RuleReader(terms)
        goal = self._goal(rules, is_needed=self.has_problem and not is_empty)
        self.goal_places = dict(rules.conditions)
        for section in self.domain.sections[":constraints"] + self.problem.sections[":constraints"]:
            rules.constraints(section)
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
            rules=rules.rules,
            preferences=rules.preferences,
        )
        if first := durative[0].node if durative else init.first_timed:
            self._add_time(durative, init.appointments, first)
        if first := rules.first_rule or next(iter(self.vocabulary.preferences.values()), None):
            self.task = self.task._replace(first_rule=_place(first))
        self._refuse_unfit(rules)
        note_cancelled_deletes(self.actions, log)
        note_contradictions(self.actions, log)
        if self.has_problem and not log.has_errors:
            note_missing_predicates(self.actions, self.outline, log)
            self.task = narrowed(with_metric(self.task, metric, self.domain, self.problem, terms))

    @property
    def outline(self) -> LiftedTask:
        return outline(self.task) if self.task.is_timed else self.task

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

    def _add_time(
        self, durative: list[WrittenDurative], appointments: list[Appointment], first: Node
    ) -> None:
        actions = [written.action for written in durative]
        self.task = self.task._replace(durative=actions, appointments=appointments)
        self.task = self.task._replace(first_timed=_place(first))
        outlined = self.outline.actions[len(self.actions) :]
        for action, written in zip(outlined, durative, strict=False):
            self.actions.append(WrittenAction(action, *written[1:]))
        note_bad_timing(durative, self.task, self.log)

    def _refuse_unfit(self, rules: RuleReader) -> None:
        if rules.first_deadline and self.has_problem and not self.task.is_timed:
            feature = "'within' constraints in a task without durative actions or timed literals"
            self.log.add(rules.first_deadline.unsupported(feature))
        if rules.first_rule and self.task.rules and self.task.has_namesakes():
            self.log.add(rules.first_rule.unsupported("constraints beside two actions of one name"))

    def _declarations(self) -> Vocabulary:
        vocabulary, domain = Vocabulary(self.log), self.domain.sections
        vocabulary.undeclared.await_problem = not self.has_problem
        problem = self.problem.sections
        vocabulary.undeclared.with_objects = self.domain.actions() + problem[":init"]
        vocabulary.undeclared.with_objects += problem[":goal"] + domain[":constraints"]
        vocabulary.undeclared.with_objects += problem[":constraints"]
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

    def _goal(self, reader: RuleReader, is_needed: bool) -> Formula:
        with self.log.recovering():
            section = self.problem.single(":goal")
            if section is not None:
                self.vocabulary.undeclared.section = section
                if len(section) > 2:
                    cause = ":goal takes one condition; is an (and ...) missing?"
                    raise section.malformed(cause, 2)
                return reader.goal(section.child(1, "a condition"))
            if is_needed and ":goal" not in self.log.unread:
                raise self.problem.node.error("no-goal", "the problem has no :goal")
        return conjunction()

    def _compare_names(self) -> None:
        for node in self.problem.sections[":domain"]:
            with self.log.recovering():
                if (name := node.word(1, "the name of the domain")) != self.domain.name:
                    cause = f"the problem is for domain '{name}', but the domain is "
                    self.log.add(node.warning("other-domain", f"{cause}'{self.domain.name}'"))


def _place(node: Node) -> tuple[str, int]:
    return node.source.name, node.source.position(node.offset)[0]


def _empty() -> Definition:
    return Definition("", Node(), defaultdict(list))
