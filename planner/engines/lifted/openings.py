"""Actions that are safe to take whenever the chance is about to pass.

Such an action deletes only atoms that nothing brings back and nothing else needs. The delete
relaxation cannot count, so it would take one of them where a plan needs many.
"""

from planner.engines.lifted.task import NumberedTask, Pattern, Schema

_Range = tuple[int, list[frozenset[int]]]  # a relation, and the objects for each position


def openings(task: NumberedTask) -> list[tuple[int, int]]:
    """Each such schema, with the position of each fluent precondition that it leaves true."""
    if not task.plain:
        return []
    types = [frozenset(members) for members in task.types]
    nobody = Schema([], [], [], [], [])

    def ranges(schema: Schema, patterns: list[Pattern]) -> list[_Range]:
        return [
            (relation, [types[schema.types[~x]] if x < 0 else frozenset([x]) for x in terms])
            for relation, *terms in patterns
        ]

    added = [x for schema in task.schemas for x in ranges(schema, schema.add)]
    wanted = ranges(nobody, [atom for atom, positive in task.goal if positive])
    barred = ranges(nobody, [atom for atom, positive in task.goal if not positive])
    barred += [x for schema in task.schemas for x in ranges(schema, schema.absent)]
    found = []
    for number, schema in enumerate(task.schemas):
        deleted = ranges(schema, schema.delete)
        if not deleted or not set(schema.delete) <= set(schema.pre) or _meet(deleted, added):
            continue
        needed = [
            x for other in task.schemas if other is not schema for x in ranges(other, other.pre)
        ]
        if not _meet(deleted, needed + wanted) and not _meet(ranges(schema, schema.add), barred):
            found += [
                (number, position)
                for position, pattern in enumerate(schema.pre)
                if task.is_fluent(pattern) and pattern not in schema.delete
            ]
    return found


def _meet(some: list[_Range], others: list[_Range]) -> bool:
    return any(
        relation == other and not any(map(frozenset.isdisjoint, objects, more))
        for relation, objects in some
        for other, more in others
    )
