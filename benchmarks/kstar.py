"""Prints the costs of K*'s cheapest plans. For the peers' Python."""

import sys
from pathlib import Path

from kstar_planner.planners import plan_topk

if __name__ == "__main__":
    found = plan_topk(Path(sys.argv[2]), Path(sys.argv[3]), int(sys.argv[1]))
    print([plan["cost"] for plan in found["plans"]])
    sys.exit(not found["plans"])
