"""A lifted task to a propositional one."""
