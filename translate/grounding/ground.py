"""The ground task: operators and axioms over the literals of numbered atoms."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from translate.compilations.whole_costs import MAX_COST, whole_costs
from translate.grounding.circuit import Circuit, Conjunction
from translate.grounding.instantiate import Instantiator
from translate.grounding.normalise import NormalTask
from translate.grounding.program import Program
from translate.model.expressions import Atom, Number
from translate.model.formulas import Formula, show
from translate.model.task import Action, LiftedTask
from translate.model.way_back import WayBack
from translate.sas.task import Names
from translate.support.errors import UnsupportedError
from translate.tables.operators import Operators


class Unsolvable(Exception):
    """Translation has proved that no plan exists. The argument says why."""


class Unreachable(Unsolvable):
    """A conjunct of the goal can never hold."""

    def __init__(self, goal: Formula) -> None:
        super().__init__(f"the goal {show(goal, {})} is unreachable")
        self.goal = goal


class GroundTask(NamedTuple):
    atoms: int
    atom: Callable[[int], Atom]
    fluents: dict[str, list[int]]  # the atoms that operators change, by predicate
    layers: dict[int, int]  # of the derived atoms
    initial_atoms: int  # the atoms below this number are true at the start
    goal: dict[int, Formula]  # each literal with the conjunct that asks for it
    operators: Operators
    axioms: Operators
    names: Names
    way_back: WayBack  # to the lifted task
    used_actions: set[str]


def ground(
    task: LiftedTask, normal: NormalTask, program: Program, yielding: bool = True
) -> GroundTask:
    """Unless deletes are `yielding`, it is for the caller to let adds win."""
    instantiator = Instantiator(program, yielding)
    recursive = _recursive_atoms(task, program)
    named = len(program.model.atoms.rows)
    circuit = Circuit(instantiator.rules(program.axioms), recursive, named)
    goal = _goal(normal, program, instantiator, circuit)

    prices: dict[Number, int] = {}

    def price(action: Action, priced: list[int], objects: list[int]) -> int:
        parameters = list(action.parameters)
        binding = {parameters[i]: program.objects[o] for i, o in zip(priced, objects, strict=True)}
        return prices.setdefault(task.cost(action, binding), len(prices))

    symbols, used_actions = list(program.objects), set()
    for action, schema in zip(task.actions, program.schemas, strict=True):
        instantiator.add_schema(
            schema, len(symbols), circuit, partial(price, action, schema.priced)
        )
        symbols.append(action.name)
        if schema.plain.clause.instances:
            used_actions.add(action.name)
    operators = instantiator.operators
    if max(prices, default=0) > MAX_COST:
        cause = f"action costs above {MAX_COST} are not supported"
        raise UnsupportedError(cause, task.problem_file)
    whole_prices, way_back = whole_costs(prices)
    operators.reprice(whole_prices)

    axioms = Operators()
    used = dict.fromkeys(literal >> 1 for literal in [*operators.condition_facts(), *goal])
    for head, body in circuit.axioms(atom for atom in used if atom in circuit.layers):
        axioms.append(body, [(2 * head, ())])
    fluents = {
        predicate: [a for a in program.atoms_of(predicate) if not instantiator.is_constant(a)]
        for predicate in sorted(program.fluents)
    }
    return GroundTask(
        atoms=circuit.atoms,
        atom=partial(_atom, program.atom_names(), named),
        fluents=fluents,
        layers=circuit.layers,
        initial_atoms=program.initial_atoms,
        goal=goal,
        operators=operators,
        axioms=axioms,
        names=Names(symbols, instantiator.names),
        way_back=way_back,
        used_actions=used_actions,
    )


def _recursive_atoms(task: LiftedTask, program: Program) -> dict[int, int]:
    """The atoms of the recursive predicates, each with the number of its stratum."""
    found = {}
    for layer, stratum in enumerate(task.strata):
        if stratum.recursive:
            for predicate in stratum.predicates:
                found.update(dict.fromkeys(program.atoms_of(predicate), layer))
    return found


def _atom(lookup: Callable[[int], Atom], named: int, number: int) -> Atom:
    return lookup(number) if number < named else (f"new-axiom@{number - named}",)


def _goal(
    normal: NormalTask, program: Program, instantiator: Instantiator, circuit: Circuit
) -> dict[int, Formula]:
    goal: dict[int, Formula] = {}
    for literal, conjunct in normal.goal:
        atom = program.number(literal.atom({}))
        parts: Conjunction | None
        if atom < 0 or instantiator.is_constant(atom):
            parts = () if literal.positive == (atom >= 0) else None
        else:
            parts = circuit.conjunction([2 * atom + (not literal.positive)])
        if parts is None:
            raise Unreachable(conjunct)
        goal.update(dict.fromkeys(parts, conjunct))
    return goal
