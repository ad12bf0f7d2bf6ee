"""Tasks with numeric fluents: their ground form, what can be said of it, and its SAS+ form."""
