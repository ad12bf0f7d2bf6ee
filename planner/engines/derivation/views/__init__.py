"""The views of a task: what derivation sees as states, targets, achievers and macros."""
