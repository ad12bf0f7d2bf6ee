"""Joins schemas that must follow each other into moves.

A *lock* is an atom without arguments that holds at the start. If every schema takes it, or uses
up a *token* that only exists while it is taken, then a plan is a series of runs from taking the
lock to giving it back. A move is one such run, with the parameters of all its steps.
"""

from typing import NamedTuple

from planner.engines.lifted.task import NumberedTask, Pattern, Schema, Words, variables_in

MAX_STEPS, MAX_MOVES = 4, 64  # of a transaction, and in all; joining is exponential in the first


class Move(NamedTuple):
    schema: Schema
    steps: list[Pattern]  # each a schema of the task, and terms of the move

    def words(self, objects: list[int]) -> list[Words]:
        return [tuple([objects[~x] if x < 0 else x for x in step]) for step in self.steps]


def moves_of(task: NumberedTask) -> list[Move]:
    single = [
        Move(schema, [(number, *[~x for x in range(len(schema.types))])])
        for number, schema in enumerate(task.schemas)
    ]
    for atom in task.init:
        if len(atom) == 1 and (joined := _joined(task, single, (task.relations[atom[0]],))):
            return joined
    return single


def _joined(task: NumberedTask, single: list[Move], lock: Pattern) -> list[Move] | None:
    runs = [x for x in single if lock in x.schema.pre]
    others = [x for x in single if lock not in x.schema.pre]
    lasting = {task.relations[atom[0]] for atom in task.init}
    lasting |= {x[0] for move in single if _frees(move, lock) for x in move.schema.add}
    lasting |= {atom[0] for atom, positive in task.goal if positive}
    tokens = [
        next((x for x in schema.pre if x in schema.delete and x[0] not in lasting), ())
        for schema, _ in others
    ]
    if not others or not all(tokens):
        return None
    done = []
    while runs:
        run = runs.pop(0)
        if _frees(run, lock):
            done.append(run)
        elif len(run.steps) == MAX_STEPS or len(runs) + len(done) > MAX_MOVES:
            return None
        else:
            for given in run.schema.add:
                for then, token in zip(others, tokens, strict=True):
                    if longer := _followed(task, run, given, then, token):
                        runs.append(longer)
    return done


def _frees(move: Move, lock: Pattern) -> bool:
    return lock in move.schema.add or (lock in move.schema.pre and lock not in move.schema.delete)


def _followed(
    task: NumberedTask, run: Move, given: Pattern, then: Move, token: Pattern
) -> Move | None:
    """`run` and `then` as one move, where `then` takes as its `token` what the run has `given`."""
    if given[0] != token[0]:
        return None
    first, types = run.schema, list(run.schema.types)
    terms: dict[int, int] = {}
    for term, value in zip(token, given, strict=True):
        if (terms.setdefault(term, value) if term < 0 else term) != value:
            return None
    for variable, kind in enumerate(then.schema.types):
        term = terms.setdefault(~variable, ~len(types))
        if term == ~len(types):
            types.append(kind)
        elif term < 0 and len(task.types[kind]) < len(task.types[types[~term]]):
            types[~term] = kind
    pre, absent, add, delete, steps = (
        [tuple(map(terms.get, pattern, pattern)) for pattern in patterns]
        for patterns in (*then.schema[1:5], then.steps)
    )
    if set(pre) & set(first.delete) or set(absent) & set(first.add):
        return None
    pre = [x for x in pre if x not in first.add]
    absent = [x for x in absent if x not in first.delete]
    # The second step must not need what the first has deleted under another name.
    for needed in pre:
        for lost in first.delete:
            differing = [x for x in zip(needed, lost, strict=False) if x[0] != x[1]]
            if needed[0] == lost[0] and len(differing) == 1 and variables_in(differing):
                absent.append((0, *differing[0]))
    pre, absent = [*dict.fromkeys(first.pre + pre)], [*dict.fromkeys(first.absent + absent)]
    net_add = [x for x in first.add if x not in delete] + add
    net_delete = [x for x in first.delete if x not in add] + [
        x for x in delete if x not in first.add
    ]
    schema = Schema(types, pre, absent, [x for x in net_add if x not in pre], net_delete)
    return Move(schema, run.steps + steps)
