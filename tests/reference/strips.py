"""Random STRIPS tasks with more parameters, for joins. See `adl` for what they mean."""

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
