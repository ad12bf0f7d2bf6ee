"""All that derivation asks about a task.

A view chooses how to hold states, targets (partial states), facts, achievers and macros. To
derivation they are opaque, so it runs on any view unchanged.
"""

from collections.abc import Hashable, Iterable
from typing import Any, Protocol, TypeVar

from translate.model.expressions import Number

Target = Any
Fact = Any
Achiever = Hashable
S = TypeVar("S")  # a state
M = TypeVar("M")  # a step or a macro


class View(Protocol[S, M]):
    def holds(self, state: S, target: Target) -> bool: ...

    def hardest(self, state: S, target: Target) -> Fact | None:
        """The wrong fact to see to first, or None if the target is out of reach."""

    def achievers(self, state: S, fact: Fact, target: Target) -> Iterable[list[Achiever]]:
        """The few that are worth trying, in tiers. A tier is tried if all before it fail, and the
        best of a tier is taken."""

    def precondition(self, state: S, achiever: Achiever, fact: Fact, target: Target) -> Target:
        """What to set up for the achiever."""

    def steps(self, state: S, achiever: Achiever) -> list[M] | None:
        """What the achiever does, once it is set up; None if it fails all the same."""

    def result(self, state: S, macro: M) -> S: ...

    def price(self, macros: list[M]) -> tuple[Number, int]:
        """Cost and length."""

    def shape(self, achiever: Achiever, target: Target) -> Hashable:
        """Equal for calls that the same macro may serve, if need be with other objects."""

    def combine(self, parts: list[M], achiever: Achiever, target: Target) -> M:
        """The macro for this call."""

    def reuse(self, state: S, known: list[M], achiever: Achiever, target: Target) -> M | None:
        """One of the macros of this call's shape, fitted to it, that does the job in this state."""
