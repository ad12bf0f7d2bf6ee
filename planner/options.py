"""How to plan."""

from typing import NamedTuple

ENGINES = ("auto", "mph", "exact", "search")
GROUNDINGS = ("auto", "always", "never")
DEFAULT_CLOSURE_LIMIT = 3000  # million elementary operations


class Options(NamedTuple):
    engine: str = "auto"
    width: int | None = None
    macros: bool = True
    closure_limit: int = DEFAULT_CLOSURE_LIMIT
    grounding: str = "auto"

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
        # Going without macros is a comparison with the paper's algorithm.
        return self._replace(engine="exact") if self.engine == "auto" and not self.macros else self
