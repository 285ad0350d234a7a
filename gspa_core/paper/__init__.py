"""Section 5 of Pan, Xiu and Zhou (2014): its settings, its tables, and its claims rerun."""
