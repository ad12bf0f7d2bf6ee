"""Reduced ordered binary decision diagrams (Bryant, 1986), with operations that can pause.

The libraries cannot stop inside an operation or count its work, and a run needs both to keep its
limits and to repeat itself.

Layout: bit i of a state has level 2i, and the same bit of the next state 2i + 1. Nodes 0 and 1 are
false and true. A `Diagram` owns an entry of `roots`, so nodes may move. `slots` is a hash table of
the nodes and `memos` a cache of results. `frames` is the stack of the one operation under way.

Invariant: a node comes after its children, so one sweep finds the garbage and one removes it.
"""

from collections.abc import Iterable

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.optimal.symbolic.diagrams import Frame, Memo, Node
from cython.cimports.translate.tables.rows import Flags, Ints, fill, i32, i64, mix, u64, view

from planner.run.progress import SLICE, Work
from translate.support.checkpoint import checkpoint

AND = cython.declare(i32, 0)
OR = cython.declare(i32, 1)
MINUS = cython.declare(i32, 2)
IMAGE = cython.declare(i32, 3)  # plus twice the number of the changed bits, and 1 if backwards
MAX_NODES = cython.declare(i32, 40_000_000)  # about 1 GB
MAX_MEMOS = cython.declare(i32, 1 << 20)  # More miss the processor's cache, and save no time.
FRAME_WORK = cython.declare(i32, 40)


@cython.final
@cython.cclass
class _Roots:
    nodes: Ints  # Free entries are chained from `vacant`, as negative numbers.
    vacant: i32


@cython.final
@cython.cclass
class Diagram:
    roots: _Roots
    entry: i32

    def __bool__(self) -> bool:
        return self.roots is not None and self.roots.nodes[self.entry] != 0

    def __dealloc__(self) -> None:
        if self.roots is not None:
            self.roots.nodes[self.entry], self.roots.vacant = ~self.roots.vacant, self.entry


@cython.final
@cython.cclass
class Diagrams:
    work = cython.declare(i64, visibility="readonly")
    bits: i32
    nodes: vector[Node]
    slots: Ints
    memos: vector[Memo]
    frames: vector[Frame]
    roots: _Roots
    marks: Flags
    changes: vector[Flags]
    last_change: Ints
    depth: i32
    result: i32
    crowded: i32  # the number of nodes at which to look for garbage
    pause: i64

    def __init__(self, bits: i32) -> None:
        self.bits, self.crowded = bits, 1 << 16
        self.nodes.resize(2, Node(2 * bits, 0, 0))
        self.frames.resize(2 * bits + 2)
        self.roots = _Roots()
        self.roots.nodes.push_back(0)
        self.rehash()

    def constant(self, truth: bool) -> Diagram:
        return self.hold(truth)

    def cube(self, literals: list[int]) -> Diagram:
        """Each is twice a level, plus its value."""
        node: i32 = 1
        literal: i32
        for literal in sorted(set(literals), reverse=True):
            if not 0 <= literal >> 1 < 2 * self.bits:
                raise ValueError("there is no such level")
            if node and self.nodes[node].level == literal >> 1:
                node = 0
            node = _node(self, literal >> 1, node * (1 - (literal & 1)), node * (literal & 1))
        self.work += 200 + 40 * len(literals)
        return self.hold(node)

    def unchanged(self, bits: Iterable[int]) -> Diagram:
        node: i32 = 1
        bit: i32
        for bit in sorted(set(bits), reverse=True):
            if not 0 <= bit < self.bits:
                raise ValueError("there is no such bit")
            low, high = _node(self, 2 * bit + 1, node, 0), _node(self, 2 * bit + 1, 0, node)
            node = _node(self, 2 * bit, low, high)
            self.work += 60
        return self.hold(node)

    def changing(self, bits: Iterable[int]) -> int:
        """A number for the bits that a relation may change. The others stay as they are."""
        changed = set(bits)
        self.changes.push_back([bit in changed for bit in range(self.bits)])
        self.last_change.push_back(2 * max(changed, default=-1))
        return self.changes.size() - 1

    def both(self, left: Diagram, right: Diagram) -> Work[Diagram]:
        return self._run(AND, left, right)

    def either(self, left: Diagram, right: Diagram) -> Work[Diagram]:
        return self._run(OR, left, right)

    def minus(self, left: Diagram, right: Diagram) -> Work[Diagram]:
        return self._run(MINUS, left, right)

    def image(
        self, states: Diagram, relation: Diagram, changing: int, backwards: bool
    ) -> Work[Diagram]:
        self.last_change.at(changing)
        return self._run(IMAGE + 2 * changing + backwards, states, relation)

    def size(self, diagram: Diagram) -> int:
        self.marks.resize(self.nodes.size(), 0)
        seen = Ints(1, self.root(diagram))
        at: cython.size_t = 0
        while at < seen.size():
            node: Node = self.nodes[seen[at]]
            at += 1
            for side in range(2):
                child: i32 = node.high if side else node.low
                if child > 1 and not self.marks[child]:
                    self.marks[child] = 1
                    seen.push_back(child)
        for child in seen:
            self.marks[child] = 0
        self.work += 100 + 4 * seen.size()
        return seen.size()

    def example(self, states: Diagram) -> list[int]:
        """The bits of one of the states."""
        node, bits = self.root(states), [0] * self.bits
        if not node:
            raise ValueError("the set is empty")
        while node > 1:
            low: i32 = self.nodes[node].low
            bits[self.nodes[node].level >> 1] = int(not low)
            node = low if low else cython.cast(i32, self.nodes[node].high)
        return bits

    def _run(self, operation: int, left: Diagram, right: Diagram) -> Work[Diagram]:
        """One that is left unfinished must not be resumed after another has begun."""
        self.begin(operation, left, right)
        while not self.proceed():
            yield None
        return self.hold(self.result)

    @cython.cfunc
    def begin(self, operation: i32, left: Diagram, right: Diagram) -> cython.void:
        if self.nodes.size() > self.crowded:
            self.collect()
        self.depth = 0
        self.work += 150
        self.result = _call(self, operation, self.root(left), self.root(right))

    @cython.cfunc
    def proceed(self) -> cython.bint:
        """Returns whether the operation is done, with its node in `result`."""
        result = self.result
        while self.work < self.pause:
            if not self.depth:
                self.result = result
                return True
            frame = self.frames.data() + self.depth - 1
            phase = frame.phase
            frame.phase += 1
            if phase == 0:
                result = _call(self, frame.operation, frame.left0, frame.right00)
            elif frame.plain and phase == 1:
                frame.low, frame.phase = result, 6
                result = _call(self, frame.operation, frame.left1, frame.right11)
            elif phase == 6:
                result = _node(self, frame.level, frame.low, result)
                memo = _memo(self, frame.operation, frame.left, frame.right)
                memo[0] = Memo(frame.operation, frame.left, frame.right, result)
                self.depth -= 1
                self.work += FRAME_WORK
            elif phase == 1:  # A bit that changes: each new value may come from either old one.
                frame.part = result
                result = _call(self, frame.operation, frame.left1, frame.right10)
            elif phase == 3:
                frame.low = result
                result = _call(self, frame.operation, frame.left0, frame.right01)
            elif phase == 4:
                frame.part = result
                result = _call(self, frame.operation, frame.left1, frame.right11)
            else:
                result = _call(self, OR, frame.part, result)
        self.result, self.pause = result, self.work + SLICE
        checkpoint()
        return False

    @cython.cfunc
    def hold(self, node: i32) -> Diagram:
        roots = self.roots
        if not roots.vacant:
            roots.nodes.push_back(~0)
            roots.vacant = roots.nodes.size() - 1
        diagram: Diagram = Diagram.__new__(Diagram)
        diagram.roots, diagram.entry = roots, roots.vacant
        roots.vacant = ~roots.nodes[diagram.entry]
        roots.nodes[diagram.entry] = node
        return diagram

    @cython.cfunc
    def root(self, diagram: Diagram) -> i32:
        if diagram is None or diagram.roots is not self.roots:
            raise ValueError("the diagram is another's")
        return self.roots.nodes[diagram.entry]

    @cython.cfunc
    def collect(self) -> cython.void:
        moved, roots = Ints(self.nodes.size(), 0), view(self.roots.nodes)
        for root in roots:
            if root > 1:
                moved[root] = 1
        for index in range(self.nodes.size() - 1, 1, -1):
            if moved[index]:
                moved[self.nodes[index].low] = moved[self.nodes[index].high] = 1
        moved[0], moved[1] = 0, 1
        kept: i32 = 2
        for index in range(2, self.nodes.size()):
            if moved[index]:
                node: Node = self.nodes[index]
                self.nodes[kept] = Node(node.level, moved[node.low], moved[node.high])
                moved[index] = kept
                kept += 1
        for entry in range(roots.size()):
            if roots[entry] > 1:
                roots[entry] = moved[roots[entry]]
        self.work += self.nodes.size()
        self.nodes.resize(kept)
        self.crowded = min(max(self.crowded, 4 * kept), (kept + MAX_NODES) // 2)
        self.memos.clear()
        self.rehash()

    @cython.cfunc
    def rehash(self) -> cython.void:
        size: i64 = 1
        while size < max(3 * cython.cast(i64, self.nodes.size()), 2 * self.crowded):
            size *= 2
        fill(self.slots, size, 0)
        for index in range(2, self.nodes.size()):
            node: Node = self.nodes[index]
            self.slots[_slot(self, node.level, node.low, node.high)] = index
        self.memos.resize(min(size // 8, MAX_MEMOS), Memo(-1, 0, 0, 0))
        self.work += 8 * self.nodes.size() + size // 4


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _slot(diagrams: Diagrams, level: i32, low: i32, high: i32) -> i32:
    mask: u64 = diagrams.slots.size() - 1
    at: u64 = mix(mix(level, cython.cast(u64, low) << 32), high) & mask
    while diagrams.slots[at]:
        node = diagrams.nodes.data() + diagrams.slots[at]
        if node.low == low and node.high == high and node.level == level:
            break
        at = (at + 1) & mask
    return at


@cython.cfunc
@cython.inline
def _node(diagrams: Diagrams, level: i32, low: i32, high: i32) -> i32:
    if low == high:
        return low
    at = _slot(diagrams, level, low, high)
    if diagrams.slots[at]:
        return diagrams.slots[at]
    index: i32 = diagrams.nodes.size()
    if index >= MAX_NODES:
        raise MemoryError
    diagrams.nodes.push_back(Node(level, low, high))
    diagrams.slots[at] = index
    if 8 * cython.cast(i64, index) > 5 * diagrams.slots.size():
        diagrams.rehash()
    return index


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _memo(diagrams: Diagrams, operation: i32, left: i32, right: i32) -> cython.pointer[Memo]:
    code = mix(mix(operation, cython.cast(u64, left) << 32), right)
    return diagrams.memos.data() + (code & diagrams.memos.size() - 1)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _call(diagrams: Diagrams, operation: i32, left: i32, right: i32) -> i32:
    """The result if it is known; or else it pushes a frame."""
    nodes = diagrams.nodes.data()
    if operation >= IMAGE:
        if not left or not right:
            return 0
        if right == 1 and nodes[left].level > diagrams.last_change[operation - IMAGE >> 1]:
            return left
    elif operation == MINUS:
        if not left or right <= 1 or left == right:
            return 0 if right else left
    else:
        if left > right:
            left, right = right, left
        if left <= 1 or left == right:
            return right if left == (operation == AND) else left
    memo = _memo(diagrams, operation, left, right)
    if memo.left == left and memo.right == right and memo.operation == operation:
        return memo.result
    frame = diagrams.frames.data() + diagrams.depth
    diagrams.depth += 1
    one, other = nodes + left, nodes + right
    level: i32 = one.level
    if other.level < level:
        level = other.level
    frame.plain = operation < IMAGE or not diagrams.changes[operation - IMAGE >> 1][level >> 1]
    if not frame.plain:
        level &= ~1
    frame.operation, frame.left, frame.right = operation, left, right
    frame.level, frame.phase = level, 0
    frame.left0 = frame.left1 = left
    frame.right00 = frame.right11 = right
    if one.level == level:
        frame.left0, frame.left1 = one.low, one.high
    if other.level == level:
        frame.right00, frame.right11 = other.low, other.high
    if not frame.plain:
        frame.right01, frame.right10 = frame.right00, frame.right11
        one, other = nodes + frame.right00, nodes + frame.right11
        if one.level == level + 1:
            frame.right00, frame.right01 = one.low, one.high
        if other.level == level + 1:
            frame.right10, frame.right11 = other.low, other.high
        if operation - IMAGE & 1:
            frame.right01, frame.right10 = frame.right10, frame.right01
    return 0
