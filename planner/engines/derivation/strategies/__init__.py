"""What to derive, and on which view."""
