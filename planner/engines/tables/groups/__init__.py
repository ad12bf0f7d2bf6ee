"""Short words in a permutation group, and proofs that there is none."""
