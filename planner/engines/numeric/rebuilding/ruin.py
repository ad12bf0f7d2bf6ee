"""Random changes to a plan. What they leave is a *sketch*, which may have gaps."""

from collections.abc import Callable
from functools import cached_property
from math import inf

from planner.engines.numeric.rebuilding.causes import Causes, Footprints
from planner.engines.numeric.rebuilding.mending import Mender, Sketch
from planner.engines.numeric.rebuilding.stakes import Stakes, Wish
from translate.model.numeric.conditions import Test

PLACES = 16  # that are compared for one prize


class Draft:
    """A plan, with the wishes that it leaves `unmet`."""

    def __init__(self, steps: Sketch, price: float, unmet: list[Wish], prints: Footprints) -> None:
        self.steps, self.price, self.unmet, self.footprints = steps, price, unmet, prints

    @cached_property
    def causes(self) -> Causes:
        return Causes(self.steps, self.footprints)


class Ruin:
    """`shunned` has the operators that the last change wants replaced by others."""

    def __init__(self, stakes: Stakes, mender: Mender) -> None:
        self._stakes, self._mender, self._course = stakes, mender, mender.course
        self._purposes, self.random = mender.course.purposes, mender.random
        self.shunned: list[int] = []
        self.changes: list[Callable[[Draft], Sketch]] = [
            self._omit,
            self._replace,
            self._forget_an_object,
            self._relocate,
            self._shift_a_stretch,
            self._reverse_a_stretch,
            self._end_anew,
            self._digress,
            self._reinsert,
        ]
        if stakes.wishes or stakes.gainful:
            self.changes += [self._add_a_wish, self._swap_wishes]
        if stakes.wishes:
            self.changes.append(self._undo_a_breach)

    def kept_by(self, plan: Draft) -> list[int]:
        """The conditions of the wishes that it meets, and that the searches know."""
        unmet = {wish.condition for wish in plan.unmet}
        return [condition for condition in self._stakes.sought if condition not in unmet]

    def _omit(self, plan: Draft) -> Sketch:
        dropped = self._some_steps(plan)
        if self._chance(1 / 2):
            dropped = plan.causes.with_helpers(dropped)
        return _without(plan.steps, dropped)

    def _replace(self, plan: Draft) -> Sketch:
        """A few steps go, and what they have won is won again."""
        chosen = self._some_steps(plan)
        if self._chance(1 / 2):
            self.shunned = [plan.steps[at] for at in chosen]
        return self._redone(plan, plan.causes.with_helpers(chosen))

    def _reinsert(self, plan: Draft) -> Sketch:
        """Several prizes are given up. Each is won again, at the best of some places."""
        won = [at for at, prizes in enumerate(plan.causes.prizes) if prizes]
        chosen = set(self.random.sample(won, min(self._few() + self._few(), len(won))))
        dropped = plan.causes.with_helpers(chosen)
        wanted = [~prize for at in sorted(dropped) for prize in plan.causes.prizes[at][:1]]
        wanted += self._desires(plan)
        self.random.shuffle(wanted)
        sketch = _without(plan.steps, dropped)
        for item in wanted:
            places = [0, *[at for at, x in enumerate(sketch, 1) if plan.footprints.of(x).prizes]]
            places = self.random.sample(places, min(PLACES, len(places)))
            options = [[*sketch[:place], item, *sketch[place:]] for place in sorted(places)[::-1]]
            _, _, sketch = min(map(self._rated, options))
        return sketch

    def _rated(self, sketch: Sketch) -> tuple[int, float, Sketch]:
        """The goals that it misses, its price and its steps."""
        self._mender.follow(sketch, [], inf)
        missed = self._mender.failing(self._stakes.goals)
        return len(missed), self._course.price(), self._course.path

    def _forget_an_object(self, plan: Draft) -> Sketch:
        words = [self._stakes.task.operators[step].words for step in plan.steps]
        name = self.random.choice(self.random.choice(words or [("",)]))
        chosen = {at for at, some in enumerate(words) if name in some}
        if self._chance(1 / 2):
            self.shunned = [plan.steps[at] for at in chosen]
        dropped = plan.causes.with_helpers(chosen) if self._chance(1 / 2) else chosen
        return self._redone(plan, dropped)

    def _relocate(self, plan: Draft) -> Sketch:
        """Mostly to a place nearby."""
        if not plan.steps:
            return []
        at = self.random.randrange(len(plan.steps))
        dropped = plan.causes.with_helpers({at}, moved=True) if self._chance(2 / 3) else {at}
        place = self._near(at, plan.steps)
        moved = [plan.steps[at], *self._purpose(plan.steps[at])]
        return _without(plan.steps[:place], dropped) + moved + _without(plan.steps, dropped, place)

    def _shift_a_stretch(self, plan: Draft) -> Sketch:
        first, end = self._stretch(plan.steps)
        rest = plan.steps[:first] + plan.steps[end:]
        place = self._near(first, rest)
        return rest[:place] + plan.steps[first:end] + rest[place:]

    def _reverse_a_stretch(self, plan: Draft) -> Sketch:
        """Or just its ends change places."""
        first, end = self._stretch(plan.steps)
        stretch = plan.steps[first:end]
        if self._chance(1 / 2) and stretch:
            stretch[0], stretch[-1] = stretch[-1], stretch[0]
        else:
            stretch.reverse()
        return plan.steps[:first] + stretch + plan.steps[end:]

    def _end_anew(self, plan: Draft) -> Sketch:
        """Or a stretch in the middle."""
        first, end = self._stretch(plan.steps)
        if self._chance(1 / 2):
            first, end = len(plan.steps) - (end - first), len(plan.steps)
        wanted = [~prize for at in range(first, end) for prize in plan.causes.prizes[at]]
        wanted += self._desires(plan) if self._chance(1 / 2) else []
        self.random.shuffle(wanted)
        return plan.steps[:first] + wanted + plan.steps[end:]

    def _digress(self, plan: Draft) -> Sketch:
        """Any step that applies is put in, or in the place of another."""
        place = self.random.randint(0, len(plan.steps))
        self._go_to(plan, place)
        possible = self._course.applicable()
        step = [self.random.choice(possible)] if possible else []
        return plan.steps[:place] + step + plan.steps[place + self._chance(1 / 2) :]

    def _add_a_wish(self, plan: Draft) -> Sketch:
        return self._scattered(list(plan.steps), self._desires(plan))

    def _swap_wishes(self, plan: Draft) -> Sketch:
        """Some steps make room for it."""
        dropped = plan.causes.with_helpers(self._some_steps(plan))
        return self._scattered(_without(plan.steps, dropped), self._desires(plan))

    def _undo_a_breach(self, plan: Draft) -> Sketch:
        """The step after which a wish fails for good goes, or gets a part of the wish before it."""
        if not plan.unmet:
            return plan.steps
        condition = self._some_wish(plan.unmet)
        self._go_to(plan, len(plan.steps))
        for at in reversed(range(len(plan.steps))):
            self._course.back(at)
            if not self._mender.failing([condition]):
                break
        else:
            return self._scattered(list(plan.steps), [~self._part_of(condition)])
        if self._chance(1 / 2):
            self.shunned = [plan.steps[at]]
            return self._redone(plan, plan.causes.with_helpers({at}))
        place = self._near(at, plan.steps[:at])
        return [*plan.steps[:place], ~self._part_of(condition), *plan.steps[place:]]

    def _redone(self, plan: Draft, dropped: set[int]) -> Sketch:
        """Without those steps, but with most of their prizes as wants."""
        lost = [prize for at in sorted(dropped) for prize in plan.causes.prizes[at]]
        wanted = [~prize for prize in lost if self._chance(9 / 10)]
        self.random.shuffle(wanted)
        return self._scattered(_without(plan.steps, dropped), wanted)

    def _desires(self, plan: Draft) -> Sketch:
        """A few unmet wishes, or steps that gain."""
        sought = [wish for wish in plan.unmet if wish.condition in self._stakes.sought]
        gainful, found = self._stakes.gainful, []
        for _ in range(self._few()):
            if sought and not (gainful and self._chance(1 / 2)):
                found.append(~self._some_wish(sought))
            elif gainful:
                step = self.random.choice(gainful)
                found += [step] * self._few() + self._purpose(step)
        return found

    def _scattered(self, sketch: Sketch, items: Sketch) -> Sketch:
        """The items go in together, or each at a place of its own."""
        is_together = self._chance(1 / 2)
        for group in [items] if is_together else [[item] for item in items]:
            place = len(sketch) if self._chance(1 / 3) else self.random.randint(0, len(sketch))
            sketch[place:place] = group
        return sketch

    def _purpose(self, step: int) -> Sketch:
        """In case that no step like it fits where it is put."""
        atom = self._purposes[step]
        return [~self._stakes.conditions.literal(atom, True)] if atom >= 0 else []

    def _part_of(self, condition: int) -> int:
        """One of its tests, which mostly fails where the course stands."""
        conditions = self._stakes.conditions
        tests = [x for x in conditions.below([condition]) if isinstance(conditions.nodes[x], Test)]
        return self.random.choice(self._mender.failing(tests) or [condition])

    def _go_to(self, plan: Draft, place: int) -> None:
        start = plan.steps[:place]
        self._course.follow(start, self._course.begin(start), False)

    def _some_wish(self, wishes: list[Wish]) -> int:
        if self._chance(1 / 2):
            return self.random.choice(wishes).condition
        return self.random.choices(wishes, [wish.weight for wish in wishes])[0].condition

    def _some_steps(self, plan: Draft) -> set[int]:
        positions = list(range(len(plan.steps)))
        if self._chance(1 / 2):
            positions = [at for at in positions if plan.causes.prizes[at]] or positions
        return set(self.random.sample(positions, min(self._few(), len(positions))))

    def _stretch(self, steps: Sketch) -> tuple[int, int]:
        """Short ones are likelier."""
        size = min(round((len(steps) + 1) ** self.random.random()) + 1, len(steps))
        first = self.random.randint(0, len(steps) - size)
        return first, first + size

    def _near(self, at: int, steps: Sketch) -> int:
        reach = 1 + int(len(steps) * self.random.random() ** 2)
        return self.random.randint(max(min(at, len(steps)) - reach, 0), min(at + reach, len(steps)))

    def _few(self) -> int:
        return 1 + int(self.random.expovariate(1))

    def _chance(self, odds: float) -> bool:
        return self.random.random() < odds


def _without(steps: Sketch, dropped: set[int], first: int = 0) -> Sketch:
    """From that position on."""
    return [steps[at] for at in range(first, len(steps)) if at not in dropped]
