"""The action graph, and its closure by worklists. `planner.mph.closure` has the rules in plain.

A state or partial state is a row of 32-bit words with a bit for each fact, and a label is three
such rows: `pre`, `after` and `scope` (see `Action`). States, labels and edges are numbered in
order of appearance. A label that combines two others becomes an `Action` only when asked for.
"""

from collections.abc import Callable, Iterable
from typing import Any

import cython
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.bit import popcount
from cython.cimports.libcpp.vector import vector
from cython.cimports.translate.tables.rows import (
    Flags,
    Ints,
    Span,
    copy,
    count,
    i32,
    i64,
    row,
    view,
)
from cython.cimports.translate.tables.tuples import TupleTable

from planner.mph.actions import Action, State, combine, macros_in
from translate.support.checkpoint import checkpoint

Link = cython.struct(vertex=i32, edge=i32)


@cython.final
@cython.cclass
class ActionGraph:
    """A directed graph on states, with one action as the label of each edge.

    `facts` is the number of facts in the task: no state or action may use a higher bit.
    """

    work = cython.declare(i64, visibility="readonly")
    words: i32
    states: TupleTable
    labels: TupleTable
    pairs: TupleTable  # numbers the edges
    label_of: Ints
    outgoing: vector[vector[Link]]
    incoming: vector[vector[Link]]
    edge_to: Ints
    # Each label is a given action or combines two earlier labels.
    actions: dict[int, Action]
    numbers: dict[Action, int]
    halves: Ints
    uses: Ints
    # The worklists. A label is applied to the first `seen` states already.
    expanded: i32
    seen: Ints
    fresh_labels: Ints
    changed_edges: Ints
    waiting: Flags
    labels_done: cython.size_t
    edges_done: cython.size_t
    # If the radius is not negative, the graph grows within the ball around vertex 0.
    radius: i32
    watcher: Callable[[State], bool]
    found: i32
    scratch: Ints
    successor: Ints
    key: Ints

    def __init__(self, facts: int, states: Iterable[State] = ()) -> None:
        if not 0 <= facts < 2**31:
            raise ValueError("the number of facts is out of range")
        self.words = facts // 32 + 1
        self.states, self.labels, self.pairs = TupleTable(), TupleTable(), TupleTable()
        self.actions, self.numbers = {}, {}
        self.scratch.resize(3 * self.words)
        self.successor.resize(self.words)
        self.key.resize(2)
        self.radius = self.found = -1
        for state in states:
            self.add_vertex(state)

    def add_vertex(self, state: State) -> None:
        words = self.to_words([state])
        self.vertex(view(words))

    def vertices(self) -> list[State]:
        return [self.state(vertex) for vertex in range(count(self.states.rows))]

    def order(self) -> int:
        return count(self.states.rows)

    def edges(self) -> dict[tuple[State, State], Action]:
        states = self.vertices()
        return {
            (states[s], states[t]): self.action(self.label_of[edge])
            for edge, (s, t) in enumerate(self.pairs.rows)
        }

    def label(self, s: State, t: State) -> Action | None:
        """l(s, t), or None if there is no such edge."""
        edge = self.edge(self.index(s), self.index(t))
        return self.action(self.label_of[edge]) if edge >= 0 else None

    def set_label(self, s: State, t: State, a: Action) -> None:
        self.addlabel(self.index(s), self.index(t), self.number(a))

    def is_label(self, a: Action) -> bool:
        label = self.number(a)
        return self.uses[label] > 0

    def __contains__(self, state: State) -> bool:
        words = self.to_words([state])
        return self.states.find(view(words)) >= 0

    def macros(self) -> list[Action]:
        """The definitions of the labels: each macro's `parts` are two earlier ones or operators."""
        return macros_in([self.action(label) for label in self.label_of])

    def to_networkx(self) -> Any:
        """A DiGraph on the states, with each edge's action under "label"."""
        import networkx

        graph: Any = networkx.DiGraph()
        graph.add_nodes_from(self.vertices())
        graph.add_edges_from([(s, t, {"label": a}) for (s, t), a in self.edges().items()])
        return graph

    def grow_within(self, radius: int, wanted: Callable[[State], bool]) -> None:
        """From now on add the results of actions that lie within the radius of the first vertex,
        and make `close` stop once that vertex has an edge to a wanted state."""
        self.radius, self.watcher = radius, wanted

    def close(
        self, actions_at: Callable[[State], Iterable[Action]], limit: i64, macros: bool = True
    ) -> Action | None:
        """Run `apply` and `transitive` to their fixed point, or until `work` exceeds the limit.

        Only what is new or has changed is looked at again. Returns the label of the edge to a
        wanted state, if one ended the run. Without `macros`, only the given actions are applied.
        """
        while self.found < 0 and self.work <= limit:
            if self.expanded < count(self.states.rows):
                s = self.expanded
                self.expanded += 1
                self.work += 1000
                for action in actions_at(self.state(s)):
                    self.work += 100
                    self.apply(self.number(action), s)
                for i in range(self.labels_done if macros else 0):
                    self.catch_up(self.fresh_labels[i])
            elif not macros:
                break
            elif self.labels_done < self.fresh_labels.size():
                self.labels_done += 1
                self.catch_up(self.fresh_labels[self.labels_done - 1])
            elif self.edges_done < self.changed_edges.size():
                self.edges_done += 1
                self.extend(self.changed_edges[self.edges_done - 1])
            else:
                break
            checkpoint()
        return self.action(self.label_of[self.found]) if self.found >= 0 else None

    @cython.cfunc
    @cython.exceptval(check=False)
    def better(self, a: Span, edge: i32) -> cython.bint:
        if edge < 0:
            return True
        old = self.words_of(edge)
        strictly = False
        for i in range(self.words):
            pre, old_pre = a[i], old[i]
            post, old_post = a[self.words + i] & ~pre, old[self.words + i] & ~old_pre
            if pre & ~old_pre or post & ~old_post:
                return False
            strictly = strictly or pre != old_pre or post != old_post
        return strictly

    @cython.cfunc
    def addlabel(self, s: i32, t: i32, label: i32) -> cython.void:
        self.work += 200
        edge = self.edge(s, t)
        if edge < 0:
            edge = self.pairs.intern(view(self.key))
            self.label_of.push_back(label)
            self.waiting.push_back(0)
            self.outgoing[s].push_back(Link(t, edge))
            self.incoming[t].push_back(Link(s, edge))
            if (
                s == 0
                and self.found < 0
                and self.watcher is not None
                and self.watcher(self.state(t))
            ):
                self.found = edge
        else:
            self.uses[self.label_of[edge]] -= 1
            self.label_of[edge] = label
        self.uses[label] += 1
        if self.uses[label] == 1 and self.halves[2 * label] >= 0:  # given actions need no list
            self.fresh_labels.push_back(label)
        if not self.waiting[edge]:
            self.waiting[edge] = 1
            self.changed_edges.push_back(edge)

    @cython.cfunc
    def apply(self, label: i32, s: i32) -> cython.void:
        a, state = row(self.labels.rows, label), row(self.states.rows, s)
        for i in range(self.words):
            if a[i] & ~state[i]:
                return
        centre = row(self.states.rows, 0)
        distance: i32 = 0
        for i in range(self.words):
            self.successor[i] = state[i] & ~a[2 * self.words + i] | a[self.words + i]
            distance += popcount(cython.cast(cython.uint, self.successor[i] & ~centre[i]))
        self.work += 10 + 2 * self.words
        if distance <= self.radius:
            t = self.vertex(view(self.successor))
        else:
            t = self.states.find(view(self.successor)) if self.radius < 0 else -1
        if t >= 0 and t != s and self.better(a, self.edge(s, t)):
            self.addlabel(s, t, label)
            # Out of turn, so that a wanted state is noticed as soon as it is reachable.
            if self.radius >= 0 and s != 0 and self.edge(0, s) >= 0 > self.edge(0, t):
                self.transitive(self.edge(0, s), self.edge(s, t), -1)

    @cython.cfunc
    def transitive(self, first: i32, second: i32, direct: i32) -> cython.void:
        """For the edges (s1, s2) and (s2, s3), and (s1, s3) or -1."""
        a, b = self.words_of(first), self.words_of(second)
        after, scope = self.words, 2 * self.words
        # Word by word, as making an `Action` for each pair of edges would be far slower.
        for i in range(self.words):
            self.scratch[i] = a[i] | b[i] & ~a[scope + i]
            self.scratch[after + i] = b[after + i] | a[after + i] & ~b[scope + i]
            self.scratch[scope + i] = a[scope + i] | b[scope + i]
        self.work += 8 + 4 * self.words
        if self.better(view(self.scratch), direct):
            s1, s3 = row(self.pairs.rows, first)[0], row(self.pairs.rows, second)[1]
            self.addlabel(s1, s3, self.intern(self.label_of[first], self.label_of[second]))

    @cython.cfunc
    def catch_up(self, label: i32) -> cython.void:
        """Apply a label to the expanded states that it has not met, while it is still a label."""
        self.work += 1
        while self.seen[label] < self.expanded and self.uses[label]:
            self.work += 2
            self.seen[label] += 1
            self.apply(label, self.seen[label] - 1)

    @cython.cfunc
    def extend(self, edge: i32) -> cython.void:
        """Run `transitive` on the edge and each edge that meets it."""
        self.waiting[edge] = 0
        s, t = row(self.pairs.rows, edge)[0], row(self.pairs.rows, edge)[1]
        for forward in range(2):
            # The edges that the results compete with, by their far end: hashing each is slow.
            links = self.outgoing.data() if forward else self.incoming.data()
            rivals, others = links + (s if forward else t), links + (t if forward else s)
            for link in rivals[0]:
                self.edge_to[link.vertex] = link.edge
            for i in range(others.size()):
                far, other = others[0][i].vertex, others[0][i].edge
                # An edge that is still waiting will meet this one in its own turn.
                if self.waiting[other]:
                    continue
                if forward:
                    self.transitive(edge, other, self.edge_to[far])
                else:
                    self.transitive(other, edge, self.edge_to[far])
            for link in rivals[0]:
                self.edge_to[link.vertex] = -1
            self.work += others.size() + rivals.size()

    @cython.cfunc
    @cython.exceptval(check=False)
    def edge(self, s: i32, t: i32) -> i32:
        self.key[0], self.key[1] = s, t
        return self.pairs.find(view(self.key))

    @cython.cfunc
    @cython.exceptval(check=False)
    def words_of(self, edge: i32) -> cython.p_int:
        return self.labels.rows.items.data() + 3 * self.words * self.label_of[edge]

    @cython.cfunc
    def vertex(self, state: Span) -> i32:
        number = self.states.intern(state)
        if number == self.outgoing.size():
            self.work += 200 + 20 * self.words
            self.outgoing.resize(number + 1)
            self.incoming.resize(number + 1)
            self.edge_to.push_back(-1)
        return number

    @cython.cfunc
    def intern(self, first: i32, second: i32) -> i32:
        """The number of the label in `scratch`."""
        label = self.labels.intern(view(self.scratch))
        if label == self.uses.size():
            self.work += 60 * self.words
            self.halves.push_back(first)
            self.halves.push_back(second)
            self.uses.push_back(0)
            self.seen.push_back(0)
        return label

    @cython.cfunc
    def number(self, action: Action) -> i32:
        if action not in self.numbers:
            words = self.to_words([action.pre, action.after, action.scope])
            copy(self.scratch, view(words))
            label = self.intern(-1, -1)
            if label not in self.actions or action.cost < self.actions[label].cost:
                self.actions[label] = action
            self.numbers[action] = label
        return self.numbers[action]

    @cython.cfunc
    def action(self, label: i32) -> Action:
        stack = [label]
        while stack:
            top: i32 = stack.pop()
            if top not in self.actions:
                halves = [self.halves[2 * top], self.halves[2 * top + 1]]
                if missing := [half for half in halves if half not in self.actions]:
                    stack += [top, *missing]
                else:
                    self.actions[top] = combine(*[self.actions[half] for half in halves])
                    self.numbers[self.actions[top]] = top
        return self.actions[label]

    @cython.cfunc
    def index(self, state: State) -> i32:
        words = self.to_words([state])
        vertex = self.states.find(view(words))
        if vertex < 0:
            raise ValueError("the state is not a vertex of the graph")
        return vertex

    @cython.cfunc
    def to_words(self, sets: list[int]) -> Ints:
        data: bytes = b"".join([facts.to_bytes(4 * self.words, "little") for facts in sets])
        words = Ints(len(sets) * self.words, 0)
        memcpy(words.data(), cython.cast(cython.p_char, data), len(data))
        return words

    @cython.cfunc
    def state(self, vertex: i32) -> State:
        data = cython.cast(cython.p_char, row(self.states.rows, vertex).data())
        return int.from_bytes(data[: 4 * self.words], "little")


def graph_on(S: list[State], A: list[Action]) -> ActionGraph:
    """The graph on S without edges, wide enough for labels made of A."""
    return ActionGraph(max([x.bit_length() for x in S + [a.scope for a in A]], default=0), S)


def compute_macros(S: Iterable[State], A: Iterable[Action]) -> tuple[ActionGraph, list[Action]]:
    """The graph G on S that is closed under `apply` and `transitive`, and the macros M."""
    actions = list(A)
    G = graph_on(list(S), actions)
    G.close(lambda s: [a for a in actions if a.applicable(s)], 2**62)
    return G, G.macros()
