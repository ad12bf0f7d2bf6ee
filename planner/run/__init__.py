"""How attempts share the cores, and the record that they leave. Nothing here knows an engine."""
