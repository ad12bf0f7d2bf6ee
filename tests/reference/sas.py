"""An output.sas, read and executed by the letter of the format. Uses nothing from the product."""


class SASFile:
    def __init__(self, text, overruling=False):
        self.overruling = overruling  # whether two effects on a variable may fire; the last counts
        self.lines = iter(text.splitlines())
        assert self.take(4) == ["begin_version", "3", "end_version", "begin_metric"]
        self.take(2)
        self.layers, self.values = [], []
        for _ in self.sections("variable"):
            self.layers.append(int(self.take(2)[1]))
            self.values.append(self.take(self.number()))
        self.mutexes = [self.pairs() for _ in self.sections("mutex_group")]
        self.defaults = [int(line) for line in self.take(len(self.layers) + 2)[1:-1]]
        assert self.take(1) == ["begin_goal"]
        self.goal = self.pairs()
        assert self.take(1) == ["end_goal"]
        self.operators = [self.operator() for _ in self.sections("operator")]
        self.rules = [(self.pairs(), self.numbers()) for _ in self.sections("rule")]
        assert not list(self.lines)
        self.init = self.closed(self.defaults)

    def take(self, count):
        return [next(self.lines) for _ in range(count)]

    def numbers(self):
        return [int(word) for word in next(self.lines).split()]

    def number(self):
        return int(next(self.lines))

    def pairs(self):
        return [tuple(self.numbers()) for _ in range(self.number())]

    def sections(self, name):
        for _ in range(self.number()):
            assert next(self.lines) == f"begin_{name}"
            yield
            assert next(self.lines) == f"end_{name}"

    def operator(self):
        name, prevail, pre, effects = next(self.lines), self.pairs(), [], []
        for _ in range(self.number()):
            _, *condition, variable, old, new = self.numbers()
            assert variable not in dict(prevail)
            pre += [(variable, old)] * (old >= 0)
            effects.append((list(zip(condition[::2], condition[1::2], strict=True)), variable, new))
        return name, prevail + pre, effects, self.number()

    def closed(self, state):
        state = [
            d if layer >= 0 else x
            for x, d, layer in zip(state, self.defaults, self.layers, strict=True)
        ]
        for layer in sorted(set(self.layers)):
            while fired := [
                (variable, new)
                for body, (variable, _, new) in self.rules
                if self.layers[variable] == layer and state[variable] != new and holds(body, state)
            ]:
                for variable, new in fired:
                    state[variable] = new
        return tuple(state)

    def successors(self, state):
        found = {}
        for name, pre, effects, _ in self.operators:
            if holds(pre, state):
                changes = [(v, new) for condition, v, new in effects if holds(condition, state)]
                assert self.overruling or len(set(changes)) == len(dict(changes)), (
                    f"conflicting effects in {name}"
                )
                successor = self.closed([dict(changes).get(v, x) for v, x in enumerate(state)])
                assert found.setdefault(name, successor) == successor
        return found

    def atoms(self, state=None):
        """The basic atoms that are true in the state, or else all that the file has."""
        names = [
            name
            for v, values in enumerate(self.values)
            for name in (values if state is None else [values[state[v]]])
            if self.layers[v] < 0 and name.startswith("Atom ")
        ]
        return {tuple(name[5:-1].replace("(", " ").replace(",", "").split()) for name in names}


def holds(pairs, state):
    return all(state[variable] == value for variable, value in pairs)
