"""Problem generators and the comparisons with other planners."""
