"""Reads Fast Downward's `--search` and `--evaluator`."""

from fractions import Fraction
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple

from lark import Lark, Token, Transformer, UnexpectedInput

from translate.cli.codes import SearchOptionError

MAX_NESTING = 100  # Reading what a configuration promises recurses on it.
_GRAMMAR = r"""
?start: value | keyword
?value: call | list | NAME -> name | NUMBER -> number | STRING -> string
call: NAME "(" (_argument ("," _argument)* ","?)? ")"
list: "[" (value ("," value)* ","?)? "]"
_argument: value | keyword
keyword: NAME "=" value
NAME: /[a-z_][a-z0-9_]*/
NUMBER: /-?([0-9]{1,40}(\.[0-9]{0,40})?|\.[0-9]{1,40})(e[-+]?[0-9]{1,2})?[kmg]?/
STRING: /"(\\.|[^"\\])*"/
%ignore /\s+/
"""
_SUFFIXES = {"k": 10**3, "m": 10**6, "g": 10**9}


class Call(NamedTuple):
    name: str
    positional: list["Value"]
    keywords: dict[str, "Value"]


class Keyword(NamedTuple):
    name: str
    value: "Value"


Value = Call | list[Any] | Fraction | str


class _Builder(Transformer[Token, Any]):
    def name(self, items: list[Token]) -> str:
        return str(items[0])

    string = name

    def number(self, items: list[Token]) -> Fraction:
        return Fraction(items[0].rstrip("kmg")) * _SUFFIXES.get(items[0][-1], 1)

    def keyword(self, items: list[Any]) -> Keyword:
        return Keyword(str(items[0]), items[1])

    def call(self, items: list[Any]) -> Call:
        name, *arguments = items
        keywords = dict(x for x in arguments if isinstance(x, Keyword))
        positional = arguments[: len(arguments) - len(keywords)]
        if any(isinstance(x, Keyword) for x in positional):
            raise malformed(f"in '{name}', a keyword is repeated or comes before a plain argument")
        return Call(str(name), positional, keywords)

    def list(self, items: Any) -> Any:
        return items


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", transformer=_Builder())


def malformed(cause: str) -> SearchOptionError:
    return SearchOptionError(f"bad search option: {cause}", "mph")


def parse_option(text: str) -> Value | Keyword:
    if max(accumulate((x in "([") - (x in ")]") for x in text), default=0) > MAX_NESTING:
        raise malformed(f"it is nested deeper than the limit of {MAX_NESTING}")
    try:
        value: Any = _parser().parse(text.lower())
    except UnexpectedInput as error:
        ended = getattr(getattr(error, "token", None), "type", "") == "$END"
        place = "at its end" if ended else f"at line {error.line}, column {error.column}"
        raise malformed(f"'{' '.join(text.split())}' cannot be read {place}") from None
    return value
