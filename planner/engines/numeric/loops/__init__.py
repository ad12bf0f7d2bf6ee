"""Loops: finds macros that can be repeated, and solves for how often.

Take a van that holds 7 crates, and must bring a billion from the depot to the shop.

    block     an operator, or several blocks in turn, with a number of repetitions
    control   the variables whose values make a finite graph: where the van is, and its load
    shift     what an edge of that graph adds to the other fluents: the crates at each place
    cycle     a way round the graph, such as load 7, drive, unload 7, drive back
    summary   what a block needs of the other fluents, and its shift

`choices` proposes the control, and `control` builds its graph. `counts` finds how often to go round
which cycles, `firing` puts those in an order, and `macros` writes the result as a small plan.
"""
