"""Makes a plan cheaper."""
