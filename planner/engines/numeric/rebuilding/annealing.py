"""Which changes the local search tries, and which worse plans it goes on from."""

from math import exp, inf, log
from random import Random
from statistics import fmean

# The heat that a round begins with, as a part of what a worse plan typically loses.
HEATS = (0, 0.1, 0.3, 0.03, 1)
STALE = 2  # rounds in a row without a record, after which the search starts anew
ROUND, GROWTH = 10, 1.15  # trials for each step in the first round, and how the rounds grow
STEP_HEAT = 0.3  # Of plans that are no better, each further step counts as this part of the heat.
REVISION, MEMORY = 50, 0.97  # The odds are revised after so many trials, which then count less.


class Annealing:
    """The heat falls to nothing in each round. Each is longer, and begins from the best plan."""

    def __init__(self, random: Random) -> None:
        self._random = random
        self._rounds, self._left, self._length = -1, 0, 0
        self._vain = 0  # rounds that have begun since the last record
        self._losses, self._sum_of_logs = 0, 0.0
        self._heat = self._allowance = 0.0

    def begins_a_round(self, steps: int) -> bool:
        """To be asked once in each trial."""
        self._left -= 1
        is_new = self._left <= 0
        if is_new:
            self._rounds += 1
            self._vain += 1
            self._left = self._length = max(int(GROWTH * self._length), ROUND * (steps + 10))
        typical = exp(self._sum_of_logs / self._losses) if self._losses else 0
        self._heat = typical * HEATS[self._rounds % len(HEATS)] * self._left / self._length
        self._allowance = self._random.expovariate(1)
        return is_new

    @property
    def is_hot(self) -> bool:
        """Of the round."""
        return HEATS[self._rounds % len(HEATS)] > 0

    @property
    def is_stale(self) -> bool:
        return self._vain > STALE

    def start_anew(self) -> None:
        """With shorter rounds again, but longer than the last time."""
        self._left = self._length = int(self._length / GROWTH**STALE)
        self._vain = 0

    @property
    def is_late(self) -> bool:
        return 2 * self._left < self._length

    def draw(self) -> float:
        """The most that this trial may lose."""
        return self._heat * self._allowance

    def accepts(self, loss: float, further_steps: int) -> bool:
        if loss < 0:
            return True
        if 0 < loss < inf:
            self._losses += 1
            self._sum_of_logs += log(loss)
        room = self._allowance - STEP_HEAT * further_steps
        return room >= 0 and loss <= self._heat * min(room, self._allowance)

    def note_a_record(self) -> None:
        """A round without heat lasts for as long as it gains."""
        self._vain = 0
        if not self.is_hot:
            self._left = self._length


class Odds:
    """The kinds of change that gain most for their work are tried more often (Ropke and Pisinger,
    2006). The others keep a part, in which the dear ones come less often."""

    def __init__(self, kinds: int) -> None:
        self._gains, self._work = [1.0] * kinds, [1.0] * kinds
        self._trials, self._wheel, self._notes = [1.0] * kinds, list(range(kinds)), 0

    def choice(self, chance: float) -> int:
        return self._wheel[int(chance * len(self._wheel))]

    def note(self, kind: int, has_gained: bool, work: int) -> None:
        self._gains[kind] += has_gained
        self._work[kind] += work
        self._trials[kind] += 1
        self._notes += 1
        if self._notes % REVISION == 0:
            self._revise()

    def _revise(self) -> None:
        kinds = range(len(self._work))
        rates = [self._gains[kind] / self._work[kind] for kind in kinds]
        efforts = [self._work[kind] / self._trials[kind] for kind in kinds]
        eases = [1 / max(effort, fmean(efforts)) for effort in efforts]
        odds = [rates[kind] / sum(rates) + eases[kind] / sum(eases) for kind in kinds]
        self._wheel = [kind for kind in kinds for _ in range(1 + int(100 * odds[kind]))]
        for tally in (self._gains, self._work, self._trials):
            tally[:] = [MEMORY * value + 1 - MEMORY for value in tally]
