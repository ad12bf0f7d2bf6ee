"""Fast Downward's options, read for what they promise. Our own engines keep that promise."""
