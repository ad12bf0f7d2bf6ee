"""What every stage leans on, and is no stage itself."""
