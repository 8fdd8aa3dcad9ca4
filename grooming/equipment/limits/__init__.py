"""Frequencies for a design, within the budget and the fibre. `placing.py` is the way in."""
