"""The SAS+ task and its file format."""
