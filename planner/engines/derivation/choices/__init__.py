"""What the views choose the next goal and achiever by."""
