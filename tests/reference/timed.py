"""Small random tasks with time, and brute force over whole-number times. Nothing here uses MPH."""

from itertools import chain, combinations, product
from random import Random
from typing import NamedTuple

ATOMS = "abcd"


class Snap(NamedTuple):
    """A literal is an atom and a truth. There is one fluent, x."""

    needs: tuple = ()
    at_least: int | None = None
    sets: tuple = ()
    adds: int = 0
    when: tuple = ()  # a literal, and one that it then sets


class Action(NamedTuple):
    name: str
    durations: tuple  # empty for a plain action
    start: Snap
    during: Snap = Snap()
    end: Snap = Snap()


class Task(NamedTuple):
    actions: list
    init: frozenset
    x: int
    appointments: list  # times, each with a literal
    goal: tuple


def random_task(seed):
    random = Random(seed)
    has_numbers, is_adl = random.random() < 0.3, random.random() < 0.3

    def literals(most, positive=0.7):
        atoms = random.sample(ATOMS, random.randint(0, most))
        return tuple((atom, random.random() < positive) for atom in atoms)

    def snap(needs, sets):
        at_least = random.randint(0, 2) if has_numbers and random.random() < 0.3 else None
        adds = random.choice([-1, 1]) if has_numbers and sets and random.random() < 0.4 else 0
        found = Snap(literals(needs), at_least, literals(sets, 0.6), adds)
        free = [atom for atom in ATOMS if atom not in dict(found.sets)]
        if is_adl and sets and random.random() < 0.3:
            return found._replace(when=((random.choice(ATOMS), True), (random.choice(free), True)))
        return found

    actions = []
    for number in range(3):
        least = 2 * random.randint(1, 3)
        durations = tuple(range(least, least + random.choice([1, 1, 1, 3])))
        start, end = snap(1, 2), snap(random.random() < 0.4, 2)
        if start.sets and random.random() < 0.4:  # It lends something.
            atom, truth = start.sets[0]
            kept = tuple(literal for literal in end.sets if literal[0] != atom)
            end = end._replace(sets=(*kept, (atom, not truth)), when=())
        actions.append(Action(f"d{number}", durations, start, snap(1, 0), end))
    if random.random() < 0.3:
        actions.append(Action("plain", (), snap(2, 2)))
    times = random.sample(range(1, 10), random.choice([0, 0, 1, 2]))
    appointments = [(time, (random.choice(ATOMS), random.random() < 0.4)) for time in times]
    init = frozenset(atom for atom in ATOMS if random.random() < 0.35)
    goal = [(atom, atom not in init) for atom in random.sample(ATOMS, random.randint(1, 3))]
    return Task(actions, init, random.randint(0, 2), appointments, tuple(goal))


def as_pddl(task):
    def literal(pair):
        return f"({pair[0]})" if pair[1] else f"(not ({pair[0]}))"

    def conditions(snap, time):
        parts = [*map(literal, snap.needs)]
        parts += [] if snap.at_least is None else [f"(>= (x) {snap.at_least})"]
        return " ".join(time.format(part) for part in parts)

    def effects(snap, time):
        parts = [*map(literal, snap.sets)] + [f"(increase (x) {snap.adds})"] * bool(snap.adds)
        parts = [time.format(part) for part in parts]
        if snap.when:
            parts.append(f"(when {' '.join(time.format(literal(each)) for each in snap.when)})")
        return " ".join(parts)

    at_start, over_all, at_end, texts = "(at start {})", "(over all {})", "(at end {})", []
    for name, durations, start, during, end in task.actions:
        if not durations:
            texts.append(f"""(:action {name} :parameters ()
              :precondition (and {conditions(start, "{}")})
              :effect (and {effects(start, "{}")}))""")
            continue
        bounds = f"(and (>= ?duration {durations[0]}) (<= ?duration {durations[-1]}))"
        texts.append(f"""(:durative-action {name} :parameters ()
          :duration {bounds if durations[1:] else f"(= ?duration {durations[0]})"}
          :condition (and {conditions(start, at_start)} {conditions(during, over_all)}
                          {conditions(end, at_end)})
          :effect (and {effects(start, at_start)} {effects(end, at_end)}))""")
    domain = f"""(define (domain random)
      (:requirements :adl :fluents :durative-actions :duration-inequalities :timed-initial-literals)
      (:predicates {" ".join(f"({atom})" for atom in ATOMS)}) (:functions (x))
      {" ".join(texts)})"""
    timed = " ".join(f"(at {time} {literal(pair)})" for time, pair in task.appointments)
    problem = f"""(define (problem one) (:domain random)
      (:init {" ".join(f"({atom})" for atom in sorted(task.init))} (= (x) {task.x}) {timed})
      (:goal (and {" ".join(map(literal, task.goal))})) (:metric minimize (total-time)))"""
    return domain, problem


def holds(snap, atoms, x):
    enough = snap.at_least is None or x >= snap.at_least
    return enough and all((atom in atoms) == truth for atom, truth in snap.needs)


def happening(snaps, atoms, x):
    """The state after them all; or None if one cannot take place, or two interfere."""
    touched = []
    for snap in snaps:
        if not holds(snap, atoms, x):
            return None
        fires = snap.when and snap.when[0][0] in atoms
        sets = dict([*snap.sets, *snap.when[1:]] if fires else snap.sets)
        reads = {atom for atom, _ in snap.needs + snap.when[:1]}
        reads |= set() if snap.at_least is None else {"x"}
        touched.append((reads, sets | ({"x": "added"} if snap.adds else {})))
    for (reads, writes), (other_reads, other_writes) in combinations(touched, 2):
        if reads & other_writes.keys() or other_reads & writes.keys():
            return None
        if any(other_writes.get(name, value) != value for name, value in writes.items()):
            return None
    after = dict.fromkeys(atoms, True)
    for _, writes in touched:
        after |= writes
    return frozenset(atom for atom in ATOMS if after.get(atom)), x + sum(s.adds for s in snaps)


def hard_task(seed):
    """Mostly with a goal that takes long to reach. With its least makespan, or None."""
    task = random_task(seed)
    ends = final_states(task)
    if ends and max(ends.values()) and seed % 4:
        atoms = max(ends, key=lambda atoms: (ends[atoms], sorted(atoms)))
        task = task._replace(goal=tuple((atom, atom in atoms) for atom in ATOMS))
    times = [time for atoms, time in ends.items() if holds(Snap(task.goal), atoms, 0)]
    return task, min(times, default=None)


def final_states(task, horizon=12, most_running=3):
    """The atoms that plans with events at whole times end in, each with the least makespan."""
    starts = [(action, duration) for action in task.actions for duration in action.durations or [0]]
    choices = list(chain.from_iterable(combinations(starts, count) for count in range(3)))
    last = max([horizon, *[time for time, _ in task.appointments]])
    states = {(task.init, task.x, ()): 0}  # with the time of the last event of an action
    for time in range(last + 1):
        due = [Snap(sets=(literal,)) for when, literal in task.appointments if when == time]
        following = {}
        for ((atoms, x, running), makespan), chosen in product(states.items(), choices):
            ending = [action.end for end, action in running if end == time]
            left = [(end, action) for end, action in running if end > time]
            left += [(time + duration, action) for action, duration in chosen if duration]
            if len(left) > most_running or any(end > horizon for end, _ in left):
                continue
            after = happening(due + ending + [action.start for action, _ in chosen], atoms, x)
            if after and all(holds(action.during, *after) for _, action in left):
                key = *after, tuple(sorted(left, key=lambda run: (run[0], run[1].name)))
                now = time if ending or chosen else makespan
                following[key] = min(now, following.get(key, now))
        states = following
    return {atoms: time for (atoms, _, _), time in sorted(states.items(), key=lambda x: -x[1])}


def random_plan(task, random):
    """Steps at a few times, so that many coincide. Some have a wrong duration."""
    lines = []
    for action in random.choices(task.actions, k=random.randint(1, 3)):
        time = random.choice([0, 0, 1, 2, 2.5, 4, 4, 6, 8])
        if action.durations:
            duration = random.choice(action.durations) + (random.random() < 0.03)
            lines.append(f"{time}: ({action.name}) [{duration}]")
        else:
            lines.append(f"{time}: ({action.name})")
    return "\n".join(lines) + "\n"
