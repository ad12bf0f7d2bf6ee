"""Writes the plan file (see docs/plan-format.md)."""

from collections.abc import Iterator
from itertools import islice

from planner.plans.macro_plan import Macro, MacroPlan, Step, length_of
from translate.model.expressions import Number
from translate.support.checkpoint import checkpoint
from translate.support.files import Path, replacing

FORMAT = 2  # the newest
SHORT = 256  # macros up to this length are opened only once, which is what makes expansion quick
_CACHE_BYTES = 4 << 20
_CHUNK_BYTES = 1 << 16


def write_plan(plan: MacroPlan, path: Path, expand: bool, version: int) -> None:
    with replacing(path) as file:
        engine = f", found by engine {plan.engine}" if plan.engine else ""
        file.write(f"; MPH plan format {version}{engine}\n".encode())
        for macro in (*plan.macros, plan.body):
            file.write(" ".join([";", str(macro), "=", *map(str, macro.parts)]).encode() + b"\n")
        if expand:
            file.writelines(expansion(plan))
        if plan.cost is not None:
            kind = "unit" if plan.unit_cost else "general"
            file.write(f"; cost = {decimal(plan.cost)} ({kind} cost)\n".encode())


def expansion(plan: MacroPlan, start: int = 0, count: int | None = None) -> Iterator[bytes]:
    """The step lines, in chunks, in constant memory."""
    left = plan.length if count is None else count
    texts: dict[Step | Macro, bytes] = {}
    cached = 0
    chunk = bytearray()
    for part in plan.body.pieces(start, SHORT):
        if length_of(part) > left:
            chunk += _text(part, left)
            break
        if part not in texts:
            if cached > _CACHE_BYTES:
                texts, cached = {}, 0
            texts[part] = _text(part, SHORT)
            cached += len(texts[part]) + 100
        chunk += texts[part]
        left -= length_of(part)
        if len(chunk) > _CHUNK_BYTES:
            checkpoint()
            yield bytes(chunk)
            chunk.clear()
    yield bytes(chunk)


def _text(part: Step | Macro, most: int) -> bytes:
    steps = part.pieces() if isinstance(part, Macro) else [part]
    return "".join([f"{step}\n" for step in islice(steps, most)]).encode()


def decimal(number: Number) -> str:
    """Exact if the number has a short decimal form, and else rounded to 20 places."""
    whole, fraction = divmod(abs(round(number * 10**20)), 10**20)
    sign = "-" if number < 0 else ""
    return f"{sign}{whole}.{fraction:020}".rstrip("0").rstrip(".")


def plain(number: Number | None) -> float | None:
    """For JSON."""
    if number is None or isinstance(number, int):
        return number
    return float(number) if abs(number) < 2**1000 else round(number)
