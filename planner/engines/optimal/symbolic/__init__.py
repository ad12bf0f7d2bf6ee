"""Search on sets of states, as binary decision diagrams."""
