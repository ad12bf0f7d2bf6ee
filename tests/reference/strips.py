"""Random tasks for planning without grounding. See `adl` for what they mean."""

from tests.reference.adl import BASIC, RandomTask


class RandomStrips(RandomTask):
    def __init__(self, seed):
        super().__init__(seed, adl=False)

    def action(self):
        random = self.random
        if random.random() < 0.4:
            return super().action()
        names = ["?x", "?y", "?z", "?u"][: random.randint(0, 4)]
        parameters = {name: random.choice(["object"] * 3 + ["left", "right"]) for name in names}
        pre = [self.atom(names, ["at", "in", "link", "link", "mark"]) for _ in names[1:]]
        effects = [("not", atom) for atom in pre if atom[0] != "link" and random.random() < 0.5]
        pre += [self.literal(names, [*BASIC, "=", "="]) for _ in range(random.randint(0, 2))]
        effects += [
            self.literal(names[:2], ["at", "in", "mark", "flag", "lamp"])
            for _ in range(random.randint(1, 2))
        ]
        return parameters, ("and", *pre), ("and", *effects), random.randint(0, 3)

    def reachable_goal(self):
        """Half of the time with one more literal, which may put it out of reach."""
        more = [self.literal([], BASIC)] * (self.random.random() < 0.5)
        return (*super().reachable_goal(), *more)


def strips_tasks(seeds):
    return [(seed, task) for seed in seeds if (task := RandomStrips(seed)).graph]


def adl_tasks(seeds):
    return [(seed, task) for seed in seeds if (task := RandomTask(seed)).graph]


class RandomVacancies(RandomStrips):
    """Things move into places where there is nothing, with slips that let two share a place."""

    def action(self):
        random = self.random

        def mostly(usual, *slips):
            return usual if random.random() < 0.93 else random.choice(slips)

        def vacant(place):
            kind = mostly("object", "left")
            taken = ("in", "?v", place)
            return random.choice(
                [("forall", "?v", kind, ("not", taken)), ("not", ("exists", "?v", kind, taken))]
            )

        parameters = {x: mostly("object", "left", "right") for x in ("?x", "?y", "?z")}
        before, after = ("in", "?x", "?y"), ("in", "?x", "?z")
        pre, effects = random.choice(
            [
                ([before, vacant("?z")], [("not", before), after]),
                ([before, ("link", "?y", "?z")], [("not", before), ("in", "?z", "?y")]),
                ([before, vacant("?x")], [("not", before), ("mark", "?x")]),
                ([("mark", "?x"), vacant("?z")], [after, ("not", ("mark", "?x"))]),
                ([("not", vacant("?z"))], [("flag",)]),
            ]
        )
        pre = [mostly(x, ("at", "?y")) for x in pre] + [("link", "?x", "?z")]
        effects.append(mostly(("lamp",), ("in", "?y", "?z"), ("not", ("in", "?z", "?y"))))
        return parameters, ("and", *pre), ("and", *effects), random.randint(0, 3)


def vacancy_tasks(seeds):
    return [(seed, task) for seed in seeds if (task := RandomVacancies(seed)).graph]
