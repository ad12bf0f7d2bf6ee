"""Plans at work: which steps may run side by side, and where in its plan a robot stands.

order     the partial order of a plan's steps
needs     what each tail of a plan needs, as in a triangle table
tails     the tail of a plan that works from a state
descent   the same for a plan that is too long to walk, by its macros
states    a state from what sensors say

`planner.run.repair` mends a plan of which no tail works.
"""
