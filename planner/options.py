"""How to plan."""

from fractions import Fraction
from typing import NamedTuple

ENGINES = ("auto", "mph", "exact", "search")
GROUNDINGS = ("auto", "always", "never")
ATTEMPTS = (
    *("ranks", "derivation", "nearest-goal", "all-goals"),
    *("lookahead", "greedy", "greedy-ff", "width", "h2", "restarts", "costs"),
    *("astar-pdbs", "astar-lmcut", "astar-blind"),
    *("lifted-derivation", "lifted-improvement", "lifted-greedy", "lifted-width", "lifted-unary"),
)
DEFAULT_CLOSURE_LIMIT = 3000  # million elementary operations


class Options(NamedTuple):
    engine: str = "auto"
    width: int | None = None
    macros: bool = True
    closure_limit: int = DEFAULT_CLOSURE_LIMIT
    grounding: str = "auto"
    optimal: bool = False
    anytime: bool = False
    cost_bound: int | Fraction | None = None
    strict: bool = False  # whether a plan must cost less than the bound
    shortest: bool = False  # whether `optimal` counts steps in place of costs
    attempt: str | None = None  # the only one to run

    def allows_splitting(self) -> bool:
        """Whether a step may become several operators, which changes lengths and widths."""
        return not self.shortest and self.engine != "exact" and self.width is None

    def asks_for_more(self) -> bool:
        """Than just a plan."""
        return self.optimal or self.anytime or self.cost_bound is not None

    def checked(self) -> "Options":
        """Raises ValueError for options that make no sense."""
        if self.engine not in ENGINES:
            raise ValueError(f"the engine must be one of {', '.join(ENGINES)}")
        if self.grounding not in GROUNDINGS:
            raise ValueError(f"grounding must be one of {', '.join(GROUNDINGS)}")
        if self.width is not None and (not isinstance(self.width, int) or self.width < 0):
            raise ValueError("the width must be a whole number, at least 0")
        if self.closure_limit < 1:
            raise ValueError("the closure limit must be at least 1")
        if self.engine == "search" and self.width is not None:
            raise ValueError("the search engine has no width")
        if self.optimal and self.anytime:
            raise ValueError("ask for an optimal plan or for ever cheaper ones, not for both")
        if self.cost_bound is not None and self.cost_bound < 0:
            raise ValueError("the cost bound must not be negative")
        if self.attempt is not None:
            return self._with_one_attempt()
        # Going without macros is a comparison with the paper's algorithm.
        return self._replace(engine="exact") if self.engine == "auto" and not self.macros else self

    def _with_one_attempt(self) -> "Options":
        if self.attempt not in ATTEMPTS:
            raise ValueError(f"the attempt must be one of {', '.join(ATTEMPTS)}")
        grounding = "never" if self.attempt.startswith("lifted") else "always"
        if self.engine != "auto" or self.anytime or self.grounding not in ("auto", grounding):
            raise ValueError("one attempt alone leaves no choice of engine, grounding or anytime")
        if self.optimal and not self.attempt.startswith("astar"):
            raise ValueError(f"the attempt '{self.attempt}' cannot prove a plan optimal")
        return self._replace(grounding=grounding)
