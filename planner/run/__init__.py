"""One run: the roster of attempts, how they share the cores, and the record that they leave."""
