"""The release, which reports and cluster workers state."""

__version__ = "0.3.0"
