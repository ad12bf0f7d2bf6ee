"""Translates PDDL to SAS+."""

from translate.api import read_sas, translate, write_sas
from translate.reading.inputs import PDDLText
from translate.sas.task import Operator, SASTask
from translate.support.errors import FileError, InputError, UnsupportedError

__all__ = [
    "FileError",
    "InputError",
    "Operator",
    "PDDLText",
    "SASTask",
    "UnsupportedError",
    "read_sas",
    "translate",
    "write_sas",
]
