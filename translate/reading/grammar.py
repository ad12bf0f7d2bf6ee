"""Runs a lark grammar on a source. The PDDL, plan and library readers all go through here."""

import os
import threading
from typing import Any

from lark import Lark, Token, Transformer

from translate.reading.source import Source
from translate.support.checkpoint import checkpoint

TICKS_PER_CHECKPOINT = 64


class Builder(Transformer[Token, Any]):
    """Has a method for each rule or token that it makes something of. The parser calls those as it
    goes, so no tree is built and nothing recurses."""

    def begin(self, source: Source) -> None:
        self.source, self._ticks = source, 0

    def tick(self) -> None:
        self._ticks += 1
        if not self._ticks % TICKS_PER_CHECKPOINT:
            checkpoint()


class Grammar(threading.local):
    """A parser is tied to its builder, so each thread has its own."""

    def __init__(self, beside: str, name: str, builder: type[Builder]) -> None:
        folder = os.path.dirname(beside)
        with open(os.path.join(folder, name), encoding="utf-8") as file:
            text = file.read()
        # Compiling a grammar takes a sixth of a small run. Lark does without if it cannot write.
        cache = os.path.join(folder, "__pycache__", f"{name}.cache")
        self._builder = builder()
        self._parser = Lark(text, parser="lalr", transformer=self._builder, cache=cache)

    def parse(self, source: Source) -> Any:
        """What the builder makes of the start rule. Raises lark's UnexpectedInput."""
        self._builder.begin(source)
        try:
            return self._parser.parse(source.text)
        finally:
            self._builder.begin(Source("", ""))  # A large text is not to outlive its use.
