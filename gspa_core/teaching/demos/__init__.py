"""Signals and images that can be recovered from few measurements."""
