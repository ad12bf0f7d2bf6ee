"""Parameters, predicates and types that are declared and never used.

This goes by the words of the files, so that a use counts even in a part that has a mistake.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from translate.model.task import ROOT
from translate.reading.definitions import Definition
from translate.reading.log import Log, Remark
from translate.reading.sexpr import Node
from translate.reading.vocabulary import Vocabulary
from translate.support.diagnostics import ERROR
from translate.support.errors import closest

MAX_MISSPELLINGS = 100  # that are looked into


def note_unused(domain: Definition, problem: Definition, vocabulary: Vocabulary) -> None:
    """A name is not unused if an undeclared one may be a misspelling of it."""
    undeclared = vocabulary.undeclared.names()[:MAX_MISSPELLINGS]
    excused = vocabulary.log.unread | set(undeclared)
    declared = [*vocabulary.predicates, *vocabulary.types.parents]
    excused |= {meant for name in undeclared if (meant := closest(name, declared))}
    sections = [
        (keyword, node.spelling())
        for keyword, nodes in (*domain.sections.items(), *problem.sections.items())
        for node in nodes
    ]
    remarks = [
        *_parameters(_sound_actions(domain, vocabulary.log)),
        *_predicates(domain.sections[":predicates"], _all_but(":predicates", sections), excused),
        *_types(domain.sections[":types"], _all_but(":types", sections), excused, vocabulary),
    ]
    for remark in remarks:
        vocabulary.log.add(remark)


def _all_but(keyword: str, sections: list[tuple[str, list[str]]]) -> list[list[str]]:
    return [words for other, words in sections if other != keyword]


def _sound_actions(domain: Definition, log: Log) -> list[Node]:
    """An error may be just where a parameter was to be used."""
    starts = [node.offset for node in domain.node if isinstance(node, Node)]
    actions = domain.actions()
    faulty = set()
    for remark in log.remarks() if actions else ():
        is_here = remark.place.source is domain.node.source and remark.place.offset >= starts[0]
        if remark.severity == ERROR and is_here and isinstance(remark.place, Node):
            faulty.add(starts[bisect_right(starts, remark.place.offset) - 1])
    return [action for action in actions if action.offset not in faulty]


def _parameters(actions: list[Node]) -> Iterator[Remark]:
    for action in actions:
        counts = Counter(action.spelling())
        lists = [after for before, after in pairwise(action) if before == ":parameters"]
        for index, word in enumerate(lists[0] if lists else ()):
            if isinstance(word, str) and word[0] == "?" and counts[word] == 1:
                cause = f"'{action[1]}' does not use its parameter '{word}'"
                yield lists[0].warning("unused-parameter", cause, index)


def _predicates(
    sections: list[Node], others: Iterable[list[str]], excused: set[str]
) -> Iterator[Remark]:
    used = set(excused)
    for words in others:
        used.update(word for before, word in pairwise(words) if before == "(")
    for section in sections:
        for node in section:
            if isinstance(node, Node) and node.head and node.head not in used:
                used.add(node.head)
                cause = f"the predicate '{node.head}' is never used"
                yield node.warning("unused-predicate", cause, 0)


def _types(
    sections: list[Node], others: Iterable[list[str]], excused: set[str], vocabulary: Vocabulary
) -> Iterator[Remark]:
    """A type is of use if it is named, or lies above or below one that is."""
    types, named = vocabulary.types, set(excused)
    for words in others:
        named.update(words)
    named |= {word[1:] for word in named if word.startswith("-")}
    named = named.intersection(types.parents) - {ROOT}
    used = types.ancestors(named)
    used |= {kind for kind in types.parents if not named.isdisjoint(types.ancestors([kind]))}
    for section in sections:
        for index, word in enumerate(section):
            if isinstance(word, str) and word in types.parents and word not in used:
                used.add(word)
                yield section.warning("unused-type", f"the type '{word}' is never used", index)
