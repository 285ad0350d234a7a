"""Sharing one server: limits, caches, jobs, visitors, and the one way to compute. No widgets."""
