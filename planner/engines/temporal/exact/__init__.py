"""Search over starts and ends, with exact times. It is slow, but misses no plan, and so proves."""
