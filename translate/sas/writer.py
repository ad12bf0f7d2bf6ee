"""Writes Fast Downward's output.sas, version 3."""

from typing import BinaryIO

import cython
from cython.cimports.libcpp.string import string, to_string
from cython.cimports.libcpp.vector import vector
from cython.cimports.translate.tables.operators import Operators, first_effect
from cython.cimports.translate.tables.rows import Ints, Rows, Span, count, i32, i64, row, view

from translate.sas.task import SASTask
from translate.support.checkpoint import checkpoint


def dump_sas(task: SASTask, file: BinaryIO) -> None:
    task.check()
    _Writer(task, file).write(task)


@cython.final
@cython.cclass
class _Writer:
    file: BinaryIO
    text: string
    first: Ints
    variable_of: Ints
    prevail: Ints

    def __init__(self, task: SASTask, file: BinaryIO) -> None:
        self.file, self.first, self.variable_of = file, task.first, task.variable_of

    def write(self, task: SASTask) -> None:
        self.lines(
            "begin_version", 3, "end_version", "begin_metric", int(task.metric), "end_metric"
        )
        self.lines(len(task.variables))
        for name, values, layer in task.variables:
            self.lines("begin_variable", name, layer, len(values), *values, "end_variable")
        self.lines(len(task.mutexes))
        for group in task.mutexes:
            self.section("mutex_group", group)
        state = [fact - first for fact, first in zip(task.init, task.first, strict=False)]
        self.lines("begin_state", *state, "end_state")
        self.section("goal", task.goal)
        self.lines(len(task.operators))
        self.operators(task.operators, task.names.rows, [s.encode() for s in task.names.symbols])
        self.lines(len(task.axioms))
        self.axioms(task.axioms, task.init)
        self.flush(0)

    def lines(self, *lines: object) -> None:
        self.text.append(cython.cast(string, "".join([f"{line}\n" for line in lines]).encode()))
        self.flush(1 << 20)

    def section(self, name: str, facts: list[int]) -> None:
        items: Ints = facts
        self.lines(f"begin_{name}")
        self.facts(view(items), b"\n")
        self.lines(f"end_{name}")

    @cython.cfunc
    def operators(self, table: Operators, names: Rows, words: list[bytes]) -> cython.void:
        symbols: vector[string] = words
        for operator in range(count(table.pre)):
            self.text.append(b"begin_operator")
            separator: cython.char = b"\n"
            for symbol in row(names, table.origins[operator]):
                self.text.push_back(separator)
                self.text.append(symbols[symbol])
                separator = b" "
            self.text.push_back(b"\n")
            pre, effects = row(table.pre, operator), row(table.effects, operator)
            self.prevail.clear()
            for fact in pre:
                if self.value_among(effects, self.variable_of[fact]) < 0:
                    self.prevail.push_back(fact)
            self.facts(view(self.prevail), b"\n")
            self.number(effects.size(), b"\n")
            for i in range(effects.size()):
                self.facts(row(table.conditions, first_effect(table, operator) + i), b" ")
                self.change(effects[i], pre)
            self.number(table.costs[operator], b"\n")
            self.text.append(b"end_operator\n")
            self.flush(1 << 20)

    @cython.cfunc
    def axioms(self, table: Operators, init: list[int]) -> cython.void:
        defaults: Ints = init
        for axiom in range(count(table.pre)):
            self.text.append(b"begin_rule\n")
            self.facts(row(table.pre, axiom), b"\n")
            head = row(table.effects, axiom)[0]
            self.change(head, view(defaults).subspan(self.variable_of[head], 1))
            self.text.append(b"end_rule\n")
            self.flush(1 << 20)

    @cython.cfunc
    def change(self, fact: i32, before: Span) -> cython.void:
        variable = self.variable_of[fact]
        self.number(variable, b" ")
        self.number(self.value_among(before, variable), b" ")
        self.number(fact - self.first[variable], b"\n")

    @cython.cfunc
    @cython.exceptval(check=False)
    def value_among(self, facts: Span, variable: i32) -> i32:
        for fact in facts:
            if self.variable_of[fact] == variable:
                return fact - self.first[variable]
        return -1

    @cython.cfunc
    def facts(self, facts: Span, end: cython.char) -> cython.void:
        self.number(facts.size(), end)
        for fact in facts:
            self.number(self.variable_of[fact], b" ")
            self.number(fact - self.first[self.variable_of[fact]], end)

    @cython.cfunc
    def number(self, value: i64, end: cython.char) -> cython.void:
        self.text.append(to_string(value))
        self.text.push_back(end)

    @cython.cfunc
    def flush(self, above: cython.size_t) -> cython.void:
        if self.text.size() > above:
            checkpoint()
            self.file.write(self.text)
            self.text.clear()
