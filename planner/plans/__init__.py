"""The macro plan: its file format, expansion, shortening and validation."""
