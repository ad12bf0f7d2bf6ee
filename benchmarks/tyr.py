"""Runs Tyr's lifted lazy greedy search with FF and preferred actions. For the peers' Python."""

import sys
from pathlib import Path

from pypddl.formalism import ParserOptions
from pytyr.formalism.planning import Parser
from pytyr.planning import lifted
from pyyggdrasil.execution import ExecutionContext


def main(domain: str, problem: str) -> int:
    task = lifted.Task(Parser(domain, ParserOptions()).parse_task(problem, ParserOptions()))
    context = ExecutionContext(1)
    options = lifted.gbfs_lazy.Options()
    options.use_preferred_actions = True
    states = lifted.StateRepositoryFactory().create(task)
    axioms = lifted.AxiomEvaluatorFactory().create(task, context)
    successors = lifted.SuccessorGeneratorFactory().create(task, context)
    ff = lifted.FFRPGHeuristic(task, context)
    plan = lifted.gbfs_lazy.find_solution(task, states, axioms, successors, ff, options).plan
    if plan is None:
        return 12
    Path("sas_plan").write_text(str(plan))
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
