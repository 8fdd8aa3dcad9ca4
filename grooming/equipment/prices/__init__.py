"""What each resource adds to the minimised total."""
