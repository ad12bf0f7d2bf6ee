"""The trie of a list of rows: a successor generator (Helmert, 2006) without pointers.

Layout: preorder. Entry `i` is a node with the item `labels[i]`, or the end of row `~labels[i]`.
`skips[i]` is the first entry after its subtree.

Invariant: among a node's children, the ends of rows come first, and then the items in order.
"""

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.translate.tables.rows import Ints, Rows, count, i32, i64, row

from translate.support.checkpoint import checkpoint


@cython.cclass
class PrefixTree:
    def __init__(self, rows: Rows) -> None:
        self.labels, self.skips = Ints(), Ints()
        keys = vector[i64]()  # the next item plus one, then the row
        for index in range(count(rows)):
            keys.push_back(index)
        ends, nodes = Ints(), Ints()  # of the open nodes, in `keys` and in `labels`
        ends.push_back(keys.size())
        at: i32 = 0
        descended = True
        while at < keys.size() or not nodes.empty():
            if not self.labels.size() & 0xFFFF:
                checkpoint()
            if descended:  # Sort this node's rows by their next item, as a radix sort would.
                depth = nodes.size()
                for i in range(at, ends.back()):
                    items = row(rows, cython.cast(i32, keys[i]))
                    item: i64 = items[depth] + 1 if depth < items.size() else 0
                    keys[i] = item << 32 | cython.cast(i32, keys[i])
                sort(keys.begin() + at, keys.begin() + ends.back())
            descended = False
            if at == ends.back():
                self.skips[nodes.back()] = self.labels.size()
                nodes.pop_back()
                ends.pop_back()
                continue
            if keys[at] >> 32:
                end = at + 1
                while end < ends.back() and keys[end] >> 32 == keys[at] >> 32:
                    end += 1
                ends.push_back(end)
                nodes.push_back(self.labels.size())
                self.labels.push_back((keys[at] >> 32) - 1)
                descended = True
            else:
                self.labels.push_back(~cython.cast(i32, keys[at]))
            self.skips.push_back(self.labels.size())
            at += not descended
