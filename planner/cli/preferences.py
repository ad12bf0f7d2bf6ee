"""How a plan fares with the preferences, in words and as JSON."""

from collections.abc import Sequence
from typing import Any

from planner.plans.validation.score import PreferenceScore
from planner.plans.writer import decimal, plain

MAX_LINES, MAX_KEPT, MAX_CASES = 30, 30, 4  # The JSON has all.


def preference_lines(scores: Sequence[PreferenceScore]) -> list[str]:
    """The dearest of the broken ones come first."""
    if not scores:
        return []
    kept = [score.name for score in scores if not score.violations]
    broken = [score for score in scores if score.violations]
    broken.sort(key=lambda score: -(score.penalty or 0))
    lines = [f"Preferences kept: {_some(kept, MAX_KEPT) or 'none'}."]
    lines += map(_broken, broken[:MAX_LINES])
    if len(broken) > MAX_LINES:
        lines.append(f"{len(broken) - MAX_LINES} more are broken; --json lists all.")
    return lines


def _broken(score: PreferenceScore) -> str:
    line = f"Preference {score.name} is broken"
    if score.violations > 1:
        line += f" {score.violations} times"
    if score.objects:
        line += f", for {_some([' '.join(case) for case in score.objects], MAX_CASES)}"
    return f"{line}." if score.penalty is None else f"{line}, which costs {decimal(score.penalty)}."


def _some(items: list[str], most: int) -> str:
    rest = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def preferences_as_json(scores: Sequence[PreferenceScore]) -> list[dict[str, Any]]:
    return [score._asdict() | {"penalty": plain(score.penalty)} for score in scores]
