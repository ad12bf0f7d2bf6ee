"""How to plan."""

from fractions import Fraction
from typing import NamedTuple

ENGINES = ("auto", "mph", "exact", "search")
GROUNDINGS = ("auto", "always", "never")
DEFAULT_CLOSURE_LIMIT = 3000  # million elementary operations
DEFAULT_EPSILON = Fraction(1, 500)  # By default, VAL takes events 0.001 apart to coincide.
LEAST_EPSILON = Fraction(1, 10**6)  # A step's line has nine decimal places.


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
    cost_type: str = "normal"  # what `optimal` takes for a step's cost; or "one", or "plusone"
    attempt: str | None = None  # the only one to run
    jobs: int = 1
    plans: float = 0  # how many of the cheapest to list; infinite for all
    unordered: bool = False  # whether those with the same steps in another order count as one
    memory: int | None = None  # bytes, for all jobs together
    epsilon: int | Fraction = DEFAULT_EPSILON  # the time between two events that interfere
    maximises: bool = False  # Then the task's metric is to be at least the `cost_bound`.

    def allows_splitting(self) -> bool:
        """Whether a step may become several operators, which changes lengths and widths."""
        plain = self.cost_type == "normal" and not self.plans
        return plain and self.engine != "exact" and self.width is None

    def asks_for_more(self) -> bool:
        """Than just a plan."""
        return self.optimal or self.anytime or self.cost_bound is not None

    def value(self, cost: int | Fraction, length: int) -> int | Fraction:
        """What is to be least."""
        return {"normal": cost, "one": length, "plusone": cost + length}[self.cost_type]

    def highest_cost(self) -> int | Fraction | None:
        """The bound, on what is to be least."""
        return -self.cost_bound if self.maximises and self.cost_bound else self.cost_bound

    def admits(self, cost: int | Fraction | float) -> bool:
        """Whether that is within the cost bound."""
        bound = self.highest_cost()
        return bound is None or cost < bound or (cost == bound and not self.strict)

    def checked(self) -> "Options":
        """Raises ValueError for options that make no sense. The roster checks the attempt."""
        if self.engine not in ENGINES:
            raise ValueError(f"the engine must be one of {', '.join(ENGINES)}")
        if self.grounding not in GROUNDINGS:
            raise ValueError(f"grounding must be one of {', '.join(GROUNDINGS)}")
        if self.width is not None and (not isinstance(self.width, int) or self.width < 0):
            raise ValueError("the width must be a whole number, at least 0")
        if not self.epsilon >= LEAST_EPSILON:
            raise ValueError("epsilon must be at least 0.000001")
        if self.closure_limit < 1:
            raise ValueError("the closure limit must be at least 1")
        if self.engine == "search" and self.width is not None:
            raise ValueError("the search engine has no width")
        if self.optimal and self.anytime:
            raise ValueError("ask for an optimal plan or for ever cheaper ones, not for both")
        if self.unordered and not self.plans:
            raise ValueError("--unordered is for a list of plans, and needs --plans")
        own = "engine", "width", "macros", "cost_type", "attempt", "jobs", "anytime"
        if self.plans and any(getattr(self, name) != getattr(Options(), name) for name in own):
            others = "an engine, a width, an attempt, several jobs, anytime search or a cost type"
            raise ValueError(f"A* lists the cheapest plans, which rules out {others}")
        if self.plans and self.grounding == "never":
            raise ValueError("the cheapest plans are listed on the ground task")
        # Going without macros is a comparison with the paper's algorithm.
        papers = self.engine == "auto" and not self.macros and self.attempt is None
        return self._replace(engine="exact") if papers else self


def job_count(jobs: int | str) -> int:
    """Raises ValueError."""
    if jobs == "auto":
        from translate.support.processors import processors

        return processors()
    if not isinstance(jobs, int) or isinstance(jobs, bool) or jobs < 1:
        raise ValueError("jobs must be a whole number, at least 1, or 'auto'")
    return jobs
