"""Proved lower bounds on the cost of the new circuits."""
