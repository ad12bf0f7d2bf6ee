"""Looks for better plans by local search: it changes a plan at random, and mends what that breaks.

stakes      what a plan may win or lose, read from the task
course      a plan that is being followed, step by step and back
causes      what each step of a plan is there for
ruin        the random changes
mending     from what they leave to a plan
annealing   which changes are tried, and which are kept
rebuilder   the search
"""
