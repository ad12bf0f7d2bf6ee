"""The macro plan: its parts, their expansion on demand, and its file."""
