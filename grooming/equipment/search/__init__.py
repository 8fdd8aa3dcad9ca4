"""The search that puts circuits on channels, channels on cards and fibres, and all of them on routes."""
