"""The ways to find plans and proofs. Each has its algorithms, and its attempts in `attempts`."""
