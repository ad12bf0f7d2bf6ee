"""Macro tables (Korf, AIJ 26, 1985), for tasks where no goal is gained without disturbing others.

An entry is a macro that wins one goal and restores those that were won before.

    place        a set of atoms, such as all that say what is on one square
    value        which of a place's atoms are true
    move         a family of steps that sends the value of each place to one other place
    gap          a value that some moves need at one of their places, and carry along
    puzzle       a task that has been verified to consist of moves
    arrangement  a puzzle as coloured tokens on positions, and permutations of the positions

`analysis/` finds the puzzle. `sliding/` solves one with gaps, by search in a projection. `groups/`
solves an arrangement, or proves that nothing does. `entries` turns the result into macros.
"""
