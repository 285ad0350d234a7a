"""The stage that proves the best point optimal, where that is cheap."""

from collections.abc import Iterator

from gspa_core.solvers.base import Move
from gspa_core.solvers.gspa_plus import swaps
from gspa_core.solvers.gspa_plus.search import Allowance, Search
from gspa_core.solvers.subset_tree.proof import Proof, can_prove, least_work, table_of, table_work
from gspa_core.solvers.subset_tree.table import Table

STAGE = "branch and bound"
LEAST_SHARE = 0.25  # of the allowance may go on the work that any proof needs


def prove_if_cheap(search: Search, table: Table | None = None) -> Iterator[Move | None]:
    """Give up as soon as the waiting nodes show that the allowance will not do."""
    problem = search.problem
    if not can_prove(problem):
        return
    setup = table_work(problem) if table is None else 0.0
    if not search.affords(setup + least_work(problem) / LEAST_SHARE):
        return
    search.spend(setup)
    proof, paid = Proof(problem, table or table_of(problem)), 0.0
    for x in proof.contenders(search.best):
        yield None if x is None else search.offer(Move(x))
        search.spend(proof.work - paid)
        paid = proof.work
        if not search.affords(proof.work_owed):
            break
    else:
        search.proved = True
    yield from look_around(search)


def look_around(search: Search) -> Iterator[Move | None]:
    """A point that the tree found has not been compared with its neighbours, which may tie."""
    search.begin("swaps", share=Allowance.POLISH)
    yield from swaps.improve(search, search.best)
