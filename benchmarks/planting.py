"""What the checker says of planted mistakes: python -m benchmarks.planting LIST.txt

Each domain of the list gets up to four at a time, in different actions.
"""

import argparse
import re
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random
from typing import NamedTuple

from benchmarks.tables import print_table, read_suite
from planner import Diagnostic, PDDLText, check_task

MOST = 4
_ATOM = re.compile(r"\((?!and\b|or\b|not\b|define\b)([a-z][^\s()]*)((?:[ \t]+[^\s()]+)*)[ \t]*\)")


class Planted(NamedTuple):
    start: int
    end: int
    text: str  # in the place of that span
    meant: str = ""  # the only right hint, if there is one


def _misspelt(word: str, random: Random) -> str:
    at = random.randrange(word[0] == "?", len(word))
    return word[:at] + random.choice("qzj") + word[at:]


def _in_an_atom(change: Callable[[list[str], Random], str | None]) -> "Planter":
    """`change` edits the atom's words in place, and gives the right hint, or None if it cannot."""

    def plant(text: str, start: int, end: int, random: Random) -> Planted | None:
        body = re.compile(":precondition|:effect").search(text, start, end)
        atoms = list(_ATOM.finditer(text, body.start(), end)) if body else []
        if not atoms:
            return None
        atom = random.choice(atoms)
        words = atom[0][1:-1].replace("?", " ?").split()
        meant = change(words, random)
        return None if meant is None else Planted(*atom.span(), f"({' '.join(words)})", meant)

    return plant


def _predicate(words: list[str], random: Random) -> str:
    meant, words[0] = words[0], _misspelt(words[0], random)
    return meant


def _argument(words: list[str], random: Random) -> str | None:
    if len(words) < 2:
        return None
    meant, words[-1] = words[-1], _misspelt(words[-1], random)
    return meant


def _question_mark(words: list[str], random: Random) -> str | None:
    if words[-1][0] != "?" or words[-1][-1].isdigit():  # Such a name may be an object's too.
        return None
    meant, words[-1] = words[-1], words[-1][1:]
    return meant


def _arity(words: list[str], random: Random) -> str:
    if len(words) > 1 and random.random() < 0.5:
        words.pop()
    else:
        words.append(words[-1])
    return ""


def _at(pattern: str, change: Callable[[str, Random], str], hinted: bool = True) -> "Planter":
    """It changes what the pattern's group matches."""

    def plant(text: str, start: int, end: int, random: Random) -> Planted | None:
        found = list(re.compile(pattern).finditer(text, start, end))
        if not found:
            return None
        match = random.choice(found)
        return Planted(*match.span(1), change(match[1], random), match[1] if hinted else "")

    return plant


Planter = Callable[[str, int, int, Random], Planted | None]
KINDS: dict[str, Planter] = {
    "misspelt predicate": _in_an_atom(_predicate),
    "misspelt argument": _in_an_atom(_argument),
    "lost question mark": _in_an_atom(_question_mark),
    "wrong number of arguments": _in_an_atom(_arity),
    "misspelt type": _at(r"\?\S+[ \t]+-[ \t]+([a-z][^\s()]*)", _misspelt),
    "misspelt keyword": _at(r":(parameters|precondition|effect)\b", _misspelt),
}
# Where these belong is a guess, so they count as found if the error is in the right action.
PARENTHESES: dict[str, Planter] = {
    "lost parenthesis": _at(r"[^\s()](\))", lambda word, random: "", hinted=False),
    "extra parenthesis": _at(r"[^\s()](\))", lambda word, random: "))", hinted=False),
}


class Verdict(NamedTuple):
    kind: str
    found: bool
    hint: str  # "right", "wrong" or ""


def trial(domain: str, problem: Path, seed: int) -> tuple[list[Verdict], list[str]]:
    """A verdict on each planted mistake, and the errors that belong to none."""
    random, text = Random(seed), re.sub(r";.*", "", domain.lower())
    planted = sorted(_plant(text, random), key=lambda one: one[1].start, reverse=True)
    damaged = text
    for _, one, _ in planted:
        damaged = damaged[: one.start] + one.text + damaged[one.end :]
    errors = check_task(PDDLText(damaged), problem).errors()
    verdicts, explained = [], set()
    for kind, one, lines in planted:
        here = [error for error in errors if not _lines_of(error).isdisjoint(lines)][:1]
        hints = [hint for error in here for hint in re.findall(r"mean ':?(.*)'\?", error.message)]
        hint = "" if not hints else "right" if hints[0] == one.meant else "wrong"
        verdicts.append(Verdict(kind, bool(here), hint))
        explained.update(here)
    return verdicts, [str(error) for error in errors if error not in explained]


def _lines_of(error: Diagnostic) -> set[int]:
    """The same misspelling may be planted twice, and is then one error that names both lines."""
    others = re.findall(r"line (\d+)", error.message)
    return {error.line, *map(int, others)} if error.file == "<domain>" else set()


def _plant(text: str, random: Random) -> Iterator[tuple[str, Planted, range]]:
    """Each with the lines on which it may be reported."""
    starts = [match.start() for match in re.finditer(r"\(\s*:(action|derived)", text)]
    spans = zip(starts, [*starts[1:], len(text)], strict=True)
    actions = [span for span in spans if re.match(r"\(\s*:action", text[span[0] : span[1]])]
    for start, end in random.sample(actions, min(MOST, len(actions))):
        kind, planter = random.choice(list((KINDS | PARENTHESES).items()))
        if one := planter(text, start, end, random):
            last = len(text[:end].rstrip())
            span = (start, last) if kind in PARENTHESES else (one.start, one.start)
            first_line, last_line = (text.count("\n", 0, offset) + 1 for offset in span)
            yield kind, one, range(first_line, last_line + 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--trials", type=int, default=20, help="for each domain")
    args = parser.parse_args()
    firsts = {task.problem.parent: task for task in reversed(read_suite(args.suite))}
    counts: dict[str, Counter[str]] = {kind: Counter() for kind in KINDS | PARENTHESES}
    for task in firsts.values():
        for seed in range(args.trials):
            verdicts, others = trial(task.domain.read_text("latin-1"), task.problem, seed)
            for kind, found, hint in verdicts:
                counts[kind].update(["planted", hint, "found" if found else ""])
                if not found or hint == "wrong":
                    print(
                        f"{task.name}, seed {seed}: {kind}: {'wrong hint' if found else 'missed'}"
                    )
            for error in others:
                print(f"{task.name}, seed {seed}: not planted: {error}")
    columns = "planted", "found", "right", "wrong"
    rows = [[kind, *[some[column] for column in columns]] for kind, some in counts.items()]
    print(f"{len(firsts)} domains")
    print_table(["mistake", "planted", "reported there", "right hints", "wrong hints"], rows)


if __name__ == "__main__":
    main()
