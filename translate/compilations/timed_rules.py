"""Rules and preferences, for a task with time.

No hidden step can be made to follow an event at once. So each event that may matter to a rule
takes note of the state itself. What must happen `sometime` or `within` a time is *witnessed* by a
hidden step instead, for which a timed literal sets the deadline. Preferences are settled last.

Events that read a rule's condition cannot coincide with those that change it, as they might have.
And no event takes note before a timed literal. So plans must be checked, and nothing is proved.
"""

from fractions import Fraction

from translate.compilations.bookkeeping import hidden_action, with_hidden
from translate.compilations.monitors import Monitor, guarded, monitor_of, with_final_conditions
from translate.compilations.soft_goals import CLOSE, OPEN
from translate.model.expressions import ONE
from translate.model.formulas import Change, Formula, Literal, conjunction, for_all
from translate.model.rules import Modality, Preference, Rule, violations
from translate.model.task import Action, Appointment, Effect, LiftedTask
from translate.model.way_back import Compiled, Preserves, WayBack

# A witness stands one gap after what it sees, and one before its deadline. So it gets this much
# longer, which is enough for the default gap.
GRACE = Fraction(1, 200)


def with_timed_rules(task: LiftedTask) -> Compiled:
    if not task.all_rules():
        return Compiled(task)
    witnesses = _Witnesses()
    task, monitors = with_final_conditions(task, witnesses.monitor_of)
    needs = conjunction(OPEN) if task.preferences else conjunction()

    def watchful(event: Action) -> Action:
        event = guarded(task, event, monitors)
        return event._replace(precondition=conjunction(needs, event.precondition))

    settling = [_settling(each, number) for number, each in enumerate(task.preferences)]
    hidden = witnesses.actions + [action for _, actions in settling for action in actions]
    compiled = task._replace(
        actions=list(map(watchful, task.actions)),
        durative=[x._replace(start=watchful(x.start), end=watchful(x.end)) for x in task.durative],
        appointments=sorted([*task.appointments, *witnesses.deadlines], key=lambda x: x.time),
        init=[*task.init, OPEN.atom({}), *[each.target for each in witnesses.deadlines]],
        goal=conjunction(task.goal, *[goal for goal, _ in settling]),
        preferences=(),
    )
    if settling:
        closing = [Effect.plain([OPEN.negated()])]
        hidden.append(hidden_action(CLOSE, conjunction(OPEN, task.goal), closing))
    compiled, way_back = with_hidden(compiled, hidden)
    return Compiled(compiled, way_back.then(WayBack(Preserves.VALIDITY)))


class _Witnesses:
    def __init__(self) -> None:
        self.actions: list[Action] = []
        self.deadlines: list[Appointment] = []

    def monitor_of(self, rule: Rule, number: int, is_hard: bool) -> Monitor:
        if rule.modality not in (Modality.SOMETIME, Modality.WITHIN):
            return monitor_of(rule, number, is_hard)
        seen, needs = Literal(f"(seen){number}", tuple(rule.variables)), list(rule.conditions)
        if rule.modality == Modality.WITHIN:
            in_time = Literal(f"(within){rule.show({})}", ())
            self.deadlines.append(Appointment(rule.deadline + GRACE, in_time.negated()))
            needs.append(in_time)
        name, seeing = f"(see){number}", [Effect.plain([seen])]
        self.actions.append(hidden_action(name, conjunction(*needs), seeing, rule.variables))
        return Monitor(rule.variables, seen)


def _settling(preference: Preference, number: int) -> tuple[Formula, list[Action]]:
    """The goal that each of its cases is settled; and the actions that collect it and forgo it."""
    name, variables, (rule,) = preference
    settled = Literal(f"(settled){number}", tuple(variables))
    due, settling = conjunction(OPEN.negated(), settled.negated()), Effect.plain([settled])
    paying = settling._replace(changes=[Change("increase", violations(name), ONE)])
    return for_all(variables, settled), [
        hidden_action(
            f"(collect){number}", conjunction(due, *rule.conditions), [settling], variables
        ),
        hidden_action(f"(forgo){number}", due, [paying], variables),
    ]
