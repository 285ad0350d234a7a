"""Plans of many trials, running them here or on Dask, and their results."""

from gspa_core.experiments.plan import Plan
from gspa_core.experiments.results import Results, read_results
from gspa_core.experiments.runner import run_plan
from gspa_core.experiments.transition import donoho_tanner

__all__ = ["Plan", "Results", "donoho_tanner", "read_results", "run_plan"]
