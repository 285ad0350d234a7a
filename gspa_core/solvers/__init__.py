"""The table of solvers. Pages, the command line and the contract tests all read it."""

from typing import Any

from gspa_core.solvers.base import Solver
from gspa_core.solvers.cosamp import CoSaMP
from gspa_core.solvers.exhaustive import Exhaustive
from gspa_core.solvers.gspa import GSPA
from gspa_core.solvers.gspa_plus import GSPAPlus
from gspa_core.solvers.htp import HTP
from gspa_core.solvers.iht import IHT
from gspa_core.solvers.l1 import L1
from gspa_core.solvers.niht import NIHT
from gspa_core.solvers.nnls import NNLS
from gspa_core.solvers.omp import OMP
from gspa_core.solvers.parameters import parameters_of
from gspa_core.solvers.subspace_pursuit import SubspacePursuit

# The order sets each solver's colour, so new ones go at the end.
SOLVERS: dict[str, type[Solver]] = {
    solver.name: solver
    for solver in (
        GSPA,
        NIHT,
        CoSaMP,
        SubspacePursuit,
        GSPAPlus,
        IHT,
        HTP,
        OMP,
        NNLS,
        L1,
        Exhaustive,
    )
}
PAPER_SOLVERS = ("gspa", "niht", "cosamp", "sp")


def as_solver(solver: str | Solver, **settings: Any) -> Solver:
    """A configured solver as it is, or the one of that name with these settings."""
    if isinstance(solver, Solver):
        return solver
    if not isinstance(solver, str) or solver not in SOLVERS:
        raise ValueError(
            f"solver must be one of {', '.join(SOLVERS)}, or a configured solver such as GSPA(), "
            f"not {solver!r}."
        )
    known = parameters_of(SOLVERS[solver])
    if unknown := settings.keys() - known.keys():
        raise ValueError(
            f"{solver} has no parameter {min(unknown)!r}; it has: {', '.join(known) or 'none'}."
        )
    return SOLVERS[solver](**settings)


def changed_settings(solver: Solver) -> dict[str, Any]:
    """The settings that differ from the defaults; `as_solver` takes them back."""
    described = parameters_of(solver)
    values = {name: getattr(solver, name) for name in described}
    return {name: value for name, value in values.items() if value != described[name].default}
