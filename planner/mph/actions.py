"""The paper's actions and `combine`. States and partial states are sets of facts (see `bits`)."""

from collections.abc import Iterable, Iterator

State = int


class Action:
    """An operator of the task, or a macro: its `parts` in turn.

    Besides `pre` it stores `after`, all that is known once it has run (the `s` in the paper's
    `combine`), and `scope`, every fact of the variables that `after` mentions. With those, the
    paper's restrictions to variables are single bit operations.
    """

    __slots__ = ("after", "cost", "length", "operator", "parts", "pre", "scope")

    def __init__(
        self,
        pre: int,
        after: int,
        scope: int,
        cost: int,
        length: int = 1,
        operator: int = -1,
        parts: tuple["Action", ...] = (),
    ) -> None:
        self.pre, self.after, self.scope = pre, after, scope
        self.cost, self.length = cost, length
        self.operator, self.parts = operator, parts

    @property
    def post(self) -> int:
        return self.after & ~self.pre

    def applicable(self, s: State) -> bool:
        return s & self.pre == self.pre

    def result(self, s: State) -> State:
        """The paper's s[a]: a state where the action is not applicable stays as it is."""
        return s ^ s & self.scope | self.after if s & self.pre == self.pre else s

    def operators(self) -> Iterator[int]:
        """The expansion."""
        stack = [self]
        while stack:
            action = stack.pop()
            if action.operator >= 0:
                yield action.operator
            stack += reversed(action.parts)


def combine(a: Action, *rest: Action) -> Action:
    """The macro for `a` and then each of `rest`, which must be executable in turn somewhere."""
    pre, after, scope, cost, length = a.pre, a.after, a.scope, a.cost, a.length
    for b in rest:
        pre |= b.pre ^ b.pre & scope  # pr := pre(a) union (pre(a') - s)
        after = b.after | after ^ after & b.scope  # pos := post(a') union (post(a) | O)
        scope |= b.scope
        cost += b.cost
        length += b.length
    return Action(pre, after, scope, cost, length, -1, (a, *rest)) if rest else a


def macros_in(actions: Iterable[Action]) -> list[Action]:
    """Each macro among the actions or within them once, parts before wholes."""
    found, seen = [], set()
    stack = [(action, False) for action in reversed(list(actions))]
    while stack:
        action, finished = stack.pop()
        if finished:
            found.append(action)
        elif action.parts and action not in seen:
            seen.add(action)
            stack.append((action, True))
            stack += [(part, False) for part in reversed(action.parts)]
    return found
