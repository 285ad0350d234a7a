"""Helpers that know nothing of sparse recovery: arrays, checks of input, a clock, tables."""
