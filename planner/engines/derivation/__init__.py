"""Derives the macros that a goal needs, on demand: no closure, and none of its guarantee.

Take Hanoi with three discs, d1 on d2 on d3 on peg p1, all to go to p3.

    solve {d1 on d2, d2 on d3, d3 on p3}
      hardest: d3 on p3. Achiever: (move d3 p1 p3), which needs d3 and p3 clear.
      set-up: solve {d3 clear, p3 clear}
        hardest: d3 clear. Achiever: (move d2 d3 p2), which needs d2 clear.
        set-up: (move d1 d2 p3).   act: (move d2 d3 p2).   rest: (move d1 p3 d2).       That is m1.
      act: (move d3 p1 p3)
      rest: solve {d1 on d2, d2 on d3, d3 on p3} again
        hardest: d2 on d3. Achiever: (move d2 p2 d3), and so on as above.               That is m2.
    The plan is m3 = m1 (move d3 p1 p3) m2.

With more discs, the inner calls come up again and again. Each is derived once and then looked up,
so n discs take a few macros each, and not 2^n steps.

    target      the facts that a call is to make true
    achiever    a way to make one of them true
    move        an achiever without conditions in its effect: an operator, one case of it, or
    transaction several operators that must follow each other, such as lifting and laying
    rank        of a move: how much must make way for it. Moving d1 has the lowest
    level       of a fact in a state: the lowest rank that brings it about. The highest is hardest
    band        ranks in a row that are parked together, where there are several places to park
    route       the steps that set a *free* variable, one that never stands in the way
    effort      a guess at what an achiever takes, in tasks that have no ranks
    agenda      the order of the goals, in such tasks

`algorithm` is the procedure above. It sees a task only through a `view`, of which `views/` has
the ground and the lifted ones. They pick facts and achievers by `choices/`, among the `moves/`.
`strategies/` say which targets to solve on which view.
"""
