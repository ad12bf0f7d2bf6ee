"""The forms in which the Python APIs take PDDL."""

import os
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from translate.reading.source import Source, from_file, from_text
from translate.support.errors import FileError

if TYPE_CHECKING:
    from pddl.core import Domain, Problem


class PDDLText(NamedTuple):
    """PDDL in a string. A bare string is always a path. `name` is for error messages."""

    text: str
    name: str = ""


PDDL: TypeAlias = "str | os.PathLike[str] | PDDLText | Domain | Problem"


def source_of(pddl: PDDL, role: str) -> Source:
    if isinstance(pddl, PDDLText):
        return from_text(pddl.name or f"<{role}>", pddl.text)
    if isinstance(pddl, str) and "(define" in pddl.lower():
        raise FileError("a string is taken as a path; wrap PDDL text in PDDLText", f"<{role}>")
    if isinstance(pddl, str | os.PathLike):
        return from_file(pddl)
    # Whoever holds such an object has paid for this import already.
    from pddl.core import Domain, Problem

    if isinstance(pddl, Domain | Problem):
        from translate.reading.objects import text_of

        return from_text(f"<{role}>", text_of(pddl))
    raise TypeError(
        f"the {role} must be a path, PDDLText or pddl object, not {type(pddl).__name__}"
    )
