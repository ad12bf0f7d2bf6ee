"""What an attempt is, which attempts there are, and how they share the core."""
