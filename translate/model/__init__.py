"""The task as plain data, with a class for each kind of node.

`task` has the lifted task, which is made of `formulas` and `expressions`. `numeric` has the ground
form of a task with numbers. `way_back` relates a task to the one that it was compiled from.
"""
