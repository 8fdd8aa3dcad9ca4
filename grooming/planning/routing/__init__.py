"""Turning demands into single lightpaths or circuits, each with its routes."""
