"""Users' files in: from bytes to variables, to a table, to A and b. See docs/data.md."""

from gspa_core.files.reading.dataset import Dataset, read_problem

__all__ = ["Dataset", "read_problem"]
