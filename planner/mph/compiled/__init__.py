"""The paper's closure and solver made fast. They are tested against the readable ones."""
