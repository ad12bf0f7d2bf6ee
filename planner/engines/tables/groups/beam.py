"""Beam search over macros: down the levels of the table, or by ever fewer wrong positions.

Layout: a node has its colours, its parent and the word that leads from there, and in `tails` the
end of its whole word, which is all that the next macro can cancel against. A candidate is a cost
with its outlook, and a node, in the high and low half of an integer; and a macro.
"""

import cython
from cython.cimports.libcpp.algorithm import pop_heap, push_heap, sort_heap
from cython.cimports.libcpp.utility import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.tables.groups.ball import Ball
from cython.cimports.planner.engines.tables.groups.focused import FocusedMacros
from cython.cimports.planner.engines.tables.groups.outlook import UNIT, Outlook
from cython.cimports.planner.engines.tables.groups.table import WordTable
from cython.cimports.planner.engines.tables.groups.words import Alphabet, carry
from cython.cimports.translate.tables.rows import (
    Flags,
    Ints,
    Rows,
    Span,
    add_row,
    copy,
    count,
    i32,
    i64,
    row,
    view,
)
from cython.cimports.translate.tables.tuples import TupleTable

from planner.engines.tables.arrangement import as_matrix
from translate.support.checkpoint import checkpoint

TAIL = cython.declare(i32, 16)  # letters
SPARE = cython.declare(i32, 3)  # candidates for each node that is kept, as many are duplicates
Candidate = cython.typedef(pair[i64, i32])


@cython.final
@cython.cclass
class Beam:
    best = cython.declare(i32, visibility="readonly")  # the cheapest node at the goal, or -1
    alphabet: Alphabet
    allowed: Flags
    states: Rows
    words: Rows
    tails: Rows
    parents: Ints
    costs: Ints
    wrongs: Ints
    heaps: vector[vector[Candidate]]  # by the number of wrong positions
    state: Ints
    tail: Ints

    def __init__(self, alphabet: Alphabet, colours: list[int], allowed: list[int]) -> None:
        n = alphabet.degree
        self.alphabet, self.best = alphabet, -1
        self.allowed = as_matrix(n, colours, allowed)
        self.states, self.words, self.tails, self.state = Rows(), Rows(), Rows(), colours
        self.heaps.resize(n + 1)
        self.add(-1, view(self.tail))

    def cost(self, node: i32) -> int:
        return self.costs.at(node)

    def wrong(self, node: i32) -> int:
        return self.wrongs.at(node)

    def size(self) -> int:
        return self.states.total() + self.words.total() + self.tails.total()

    def pieces(self, node: i32) -> list[list[int]]:
        """The letters of each macro on the way to the node, without those that cancel."""
        path, word = [], Ints()
        cuts: list[int] = []
        while self.parents.at(node) >= 0:
            path.append(node)
            node = self.parents[node]
        for node in reversed(path):
            low = self.alphabet.join(cython.address(word), row(self.words, node))
            cuts = [min(cut, low) for cut in cuts] + [low]
        letters: list[int] = word
        ends = [*cuts[1:], len(letters)]
        return [letters[start:end] for start, end in zip(cuts, ends, strict=False) if start < end]

    @cython.cfunc
    def add(self, parent: i32, word: Span) -> i32:
        """The node whose colours are in `state`."""
        alphabet, n, node = self.alphabet, self.alphabet.degree, self.costs.size()
        cost: i32 = 0
        if parent >= 0:
            copy(self.tail, row(self.tails, parent))
            cost = self.costs[parent] - alphabet.cost(view(self.tail))
            alphabet.join(cython.address(self.tail), word)
            cost += alphabet.cost(view(self.tail))
        tail = view(self.tail)
        add_row(self.tails, tail if alphabet.abelian or tail.size() < TAIL else tail.last(TAIL))
        add_row(self.words, word)
        add_row(self.states, view(self.state))
        wrong: i32 = 0
        for x in range(n):
            wrong += not self.allowed[x * n + self.state[x]]
        self.parents.push_back(parent)
        self.costs.push_back(cost)
        self.wrongs.push_back(wrong)
        alphabet.work += 40 + 2 * n
        if not wrong and (self.best < 0 or cost < self.costs[self.best]):
            self.best = node
        return node

    @cython.cfunc
    def propose(
        self, heap: i32, node: i32, macro: i32, word: Span, cost: i32, width: i32, outlook: i32
    ) -> cython.void:
        """Offers a macro after a node to a heap, which keeps the cheapest few."""
        alphabet, tail = self.alphabet, row(self.tails, node)
        some = cython.address(self.heaps[heap])
        cost += self.costs[node]
        at: cython.size_t = 0
        while at < word.size() and at < tail.size():
            last = tail[tail.size() - 1 - at]
            if alphabet.inverses[last] != word[at]:
                break
            cost -= alphabet.costs[last] + alphabet.costs[word[at]]
            at += 1
        candidate = Candidate(
            min(UNIT * cython.cast(i64, cost) + outlook, 0x7FFFFFFF) << 32 | node, macro
        )
        alphabet.work += 8
        if some.size() == SPARE * width:
            if candidate.first >= some.front().first:
                return
            pop_heap(some.begin(), some.end())
            some.pop_back()
        some.push_back(candidate)
        push_heap(some.begin(), some.end())
        alphabet.work += 20

    def begin(self, ball: Ball, size: i32) -> list[int]:
        """The nodes after each of the shortest words."""
        nodes = []
        for element in range(min(size, count(ball.words))):
            carry(row(ball.perms, element), row(self.states, 0), self.state)
            nodes.append(self.add(0, row(ball.words, element)))
        return nodes

    def descend(self, nodes: list[int], table: WordTable, level: i32, width: i32) -> list[int]:
        """The cheapest in which the level's position is right too, and those that move with it."""
        n, position, outlook = self.alphabet.degree, table.base.at(level), Outlook(table, level)
        end: i32 = outlook.levels[1]
        node: i32
        checkpoint()
        for node in nodes:
            self.costs.at(node)
            state = row(self.states, node)
            outlook.view(state, cython.address(self.allowed))
            for source in outlook.sources[0]:
                slot = table.slot_of[level * n + source]
                if source == position:
                    self.propose(0, node, -1, state.first(0), 0, width, outlook.after(cython.NULL))
                if slot >= 0:
                    for entry in table.slots[slot]:
                        word, rest = (
                            view(table.words[entry]),
                            outlook.after(table.perms[entry].data()),
                        )
                        self.propose(0, node, entry, word, table.costs[entry], width, rest)
        kept: list[int] = []
        seen = TupleTable()
        sort_heap(self.heaps[0].begin(), self.heaps[0].end())
        for candidate in self.heaps[0]:
            node = cython.cast(i32, candidate.first)
            if candidate.second < 0:
                copy(self.state, row(self.states, node))
            else:
                carry(view(table.perms[candidate.second]), row(self.states, node), self.state)
            later = level + 1
            while (
                later < end and self.allowed[table.base[later] * n + self.state[table.base[later]]]
            ):
                later += 1
            self.alphabet.work += 10 + n
            if later == end and seen.intern(view(self.state)) == len(kept):
                if candidate.second >= 0:
                    node = self.add(node, view(table.words[candidate.second]))
                kept.append(node)
                if len(kept) == width:
                    break
        self.heaps[0].clear()
        return kept

    def enter(self, nodes: list[int], width: i32) -> None:
        """As starts for `gain`."""
        for node in nodes:
            self.propose(self.wrongs.at(node), node, -1, row(self.words, 0), 0, width, 0)

    def gain(self, macros: FocusedMacros, wrong: i32, width: i32) -> bool:
        """Tries the macros on the cheapest nodes with so many wrong positions. Call it for each
        number in turn, down to 0. Returns whether there was such a node."""
        n, seen, candidates = self.alphabet.degree, TupleTable(), vector[Candidate]()
        if count(macros.index) != n * n:
            raise ValueError("the macros have no index")
        candidates.swap(self.heaps.at(wrong))
        sort_heap(candidates.begin(), candidates.end())
        checkpoint()
        for candidate in candidates:
            node, macro = cython.cast(i32, candidate.first), candidate.second
            copy(self.state, row(self.states, node))
            if macro >= 0:
                change = row(macros.changes.rows, macro)
                for at in range(0, change.size(), 2):
                    self.state[change[at + 1]] = row(self.states, node)[change[at]]
            known = count(seen.rows)
            if known < width and seen.intern(view(self.state)) == known:
                if macro >= 0:
                    node = self.add(node, row(macros.words, macros.word_of[macro]))
                self.expand(macros, node, width)
        return not candidates.empty()

    @cython.cfunc
    def expand(self, macros: FocusedMacros, node: i32, width: i32) -> cython.void:
        """Proposes each macro that leaves fewer positions wrong. Far from the goal, only those
        count that bring a token from another wrong position."""
        n, state, allowed = self.alphabet.degree, row(self.states, node), self.allowed.data()
        near: cython.bint = self.wrongs[node] <= TAIL
        right = Flags(n, 0)
        for x in range(n):
            right[x] = allowed[x * n + state[x]]
        for position in range(n):
            if right[position]:
                continue
            self.alphabet.work += n // 2
            for source in range(n):
                if not allowed[position * n + state[source]] or (right[source] and not near):
                    continue
                for macro in row(macros.index, source * n + position):
                    change = row(macros.changes.rows, macro)
                    gain: i32 = 0
                    first: i32 = n  # of the positions that it wins, so that it is tried once
                    for at in range(0, change.size(), 2):
                        image = change[at + 1]
                        won = allowed[image * n + state[change[at]]] - right[image]
                        gain += won
                        if won > 0 and image < first and (near or not right[change[at]]):
                            first = image
                    self.alphabet.work += 3 + change.size()
                    if gain > 0 and first == position:
                        word = row(macros.words, macros.word_of[macro])
                        left: i32 = self.wrongs[node] - gain
                        self.propose(left, node, macro, word, macros.costs[macro], width, 0)
