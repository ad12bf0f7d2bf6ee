"""Counts how often each operator is taken, and leaves their order aside.

That is an integer program (Pommerening, Röger, Helmert and Bonet, ICAPS 2014). It bounds a plan's
cost and its gain, refutes four jobs for three tools, and often proposes the best plan outright.

ledger     what the operators need and give, from a SAS+ or a numeric task
model      the program for a ledger
program    integer programs with exact numbers, and the check of a certificate
highs      the floating-point solver, which only proposes
branching  branch and bound
ordering   from counts to a plan
"""
