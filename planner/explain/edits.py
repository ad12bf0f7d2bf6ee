"""A change to one atom of a task, which can be made and be put into words."""

from typing import Any, NamedTuple

from translate.model.expressions import Atom, show_atom
from translate.model.formulas import Literal, with_leaves
from translate.model.task import Action, LiftedTask


class Edit(NamedTuple):
    """It puts the atom that was `meant` in the place of one that was `written`, or adds it."""

    doubt: int
    meant: Atom
    sign: str = ""  # what speaks for it
    written: Atom | None = None
    section: str = ":init"  # or `:goal`, or the name of an action
    line: int = 0
    is_value: bool = False  # whether it is a function term, for which any value will do

    @property
    def is_addition(self) -> bool:
        return self.written is None and not self.is_value

    def __str__(self) -> str:
        """For one that is no addition."""
        if self.written is None:
            return f"give {show_atom(self.meant)} a value in :init"
        place = self.section if self.section[0] == ":" else f"'{self.section}'"
        line = f" (line {self.line})" if self.line else ""
        return f"change {show_atom(self.written)} to {show_atom(self.meant)} in {place}{line}"

    def applied(self, task: LiftedTask) -> LiftedTask:
        if self.is_value:
            return task._replace(values=task.values | {self.meant: 1})
        if self.section == ":init":
            kept = [atom for atom in task.init if atom not in (self.written, self.meant)]
            return task._replace(init=[*kept, self.meant])
        if self.section == ":goal":
            return task._replace(goal=with_leaves(task.goal, self._mended))
        return task._replace(actions=[self._mended_action(action) for action in task.actions])

    def _mended(self, leaf: Any) -> Any:
        if isinstance(leaf, Literal) and leaf.atom({}) == self.written:
            return leaf._replace(args=self.meant[1:])
        return leaf

    def _mended_action(self, action: Action) -> Action:
        if action.name != self.section:
            return action
        effects = [
            effect._replace(
                condition=with_leaves(effect.condition, self._mended),
                literals=[*map(self._mended, effect.literals)],
            )
            for effect in action.effects
        ]
        precondition = with_leaves(action.precondition, self._mended)
        return action._replace(precondition=precondition, effects=effects)
