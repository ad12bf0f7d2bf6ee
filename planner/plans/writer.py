"""Writes the plan file (see docs/plan-format.md)."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

from planner.plans.macro_plan import Macro, MacroPlan, Step, length_of
from translate.model.expressions import Number
from translate.support.checkpoint import checkpoint
from translate.support.files import Path, replacing

TIMED_FORMAT = 3  # the newest
PLACES = 9  # of a time in a step's line, at the most
SHORT = 256  # macros up to this length are opened only once, which is what makes expansion quick
_CACHE_BYTES = 4 << 20
_CHUNK_BYTES = 1 << 16


def write_plan(plan: MacroPlan, path: Path, expand: bool, version: int) -> None:
    with replacing(path) as file:
        engine = f", found by engine {plan.engine}" if plan.engine else ""
        file.write(f"; MPH plan format {version}{engine}\n".encode())
        for macro in (*plan.macros, plan.body):
            file.write(f"; {definition(macro)}\n".encode())
        if expand:
            file.writelines(expansion(plan))
        if plan.cost is not None:
            kind = " (unit cost)" if plan.unit_cost else " (general cost)"
            kind = "" if version == TIMED_FORMAT else kind
            file.write(f"; cost = {decimal(plan.cost)}{kind}\n".encode())


def definition(macro: Macro) -> str:
    if macro.duration is None or macro.name == "plan":
        return " ".join([str(macro), "=", *parts_of(macro)])
    return " ".join([str(macro), f"[{_exact(macro.duration)}]", "=", *parts_of(macro)])


def parts_of(macro: Macro) -> list[str]:
    if macro.offsets is None:
        return list(map(str, macro.parts))
    found = []
    for offset, part in zip(macro.offsets, macro.parts, strict=True):
        duration = part.duration if isinstance(part, Step) else None
        lasting = "" if duration is None else f" [{_exact(duration)}]"
        found.append(f"{_exact(offset)}: {part}{lasting}")
    return found


def _exact(time: Number) -> str:
    """A definition may be used billions of times, so no error may creep in."""
    is_short = (time * 10**PLACES).denominator == 1
    return decimal(time) if is_short else f"{time.numerator}/{time.denominator}"


def timed_line(step: Step) -> str:
    """As the IPC has it: `0.000: (move a b) [5.000]`."""
    line = f"{stamp(step.time or 0)}: {step}"
    return line if step.duration is None else f"{line} [{stamp(step.duration)}]"


def stamp(time: Number) -> str:
    """With three decimal places, or as many more as it needs."""
    units, _, places = rounded(time).partition(".")
    return f"{units}.{places:0<3}"


def rounded(time: Number | float) -> str:
    return decimal(round(Fraction(time), PLACES))


def expansion(plan: MacroPlan, start: int = 0, count: int | None = None) -> Iterator[bytes]:
    """The step lines, in chunks, in constant memory."""
    left = plan.length if count is None else count
    if plan.makespan is not None:
        for _, step in zip(range(left), plan.steps(start), strict=False):
            checkpoint()
            yield f"{timed_line(step)}\n".encode()
        return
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
