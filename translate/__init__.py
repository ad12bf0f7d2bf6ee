"""Translates classical PDDL to SAS+."""

from translate.api import read_sas, translate, write_sas
from translate.errors import FileError, InputError, UnsupportedError
from translate.inputs import PDDLText
from translate.sas.task import Operator, SASTask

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
