"""Reach from signal quality. GNPy does all the physics, and is imported only where it is called."""
