"""The problem as solvers see it: its preparation, its projection and its gradient."""
