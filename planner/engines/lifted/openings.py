"""Actions that are safe to take whenever the chance is about to pass.

Such an action deletes only atoms that nothing brings back and nothing else needs. The delete
relaxation cannot count, so it would take one of them where a plan needs many.
"""

from planner.engines.lifted.kinds import Kinds, ground_ranges, meet
from planner.engines.lifted.task import NumberedTask


def openings(task: NumberedTask) -> list[tuple[int, int]]:
    """Each such schema, with the position of each fluent precondition that it leaves true."""
    if not task.plain:
        return []
    ranges = Kinds(task).ranges
    added = [x for schema in task.schemas for x in ranges(schema, schema.add)]
    wanted = ground_ranges([atom for atom, positive in task.goal if positive])
    barred = ground_ranges([atom for atom, positive in task.goal if not positive])
    barred += [x for schema in task.schemas for x in ranges(schema, schema.absent)]
    found = []
    for number, schema in enumerate(task.schemas):
        deleted = ranges(schema, schema.delete)
        if not deleted or not set(schema.delete) <= set(schema.pre) or meet(deleted, added):
            continue
        if schema.tests:  # It may use up a resource that others need.
            continue
        needed = [
            x for other in task.schemas if other is not schema for x in ranges(other, other.pre)
        ]
        if not meet(deleted, needed + wanted) and not meet(ranges(schema, schema.add), barred):
            found += [
                (number, position)
                for position, pattern in enumerate(schema.pre)
                if task.is_fluent(pattern) and pattern not in schema.delete
            ]
    return found
