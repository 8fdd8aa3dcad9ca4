"""Giving each channel a frequency, and a fibre pair on each of its links."""
