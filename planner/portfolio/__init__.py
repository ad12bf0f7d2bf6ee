"""The engines as attempts. `roster` lists them, `run` runs them, and `answer` says how it went."""
