"""What a lesson is made of."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from gspa_core.experiments.plan import Plan
from gspa_core.experiments.sweeps import settings_of
from gspa_core.simulation.scenario import Scenario
from gspa_core.solvers.base import Solver
from gspa_core.solvers.gspa import GSPA

SWEEP_TRIALS = 12


@dataclass(frozen=True)
class Case:
    """One position of a lesson's control."""

    label: str
    scenario: Scenario = field(default_factory=Scenario)
    solver: Solver = field(default_factory=GSPA)
    point: tuple[float, float] = (0.0, 0.0)  # for a lesson in the plane


@dataclass(frozen=True, kw_only=True)
class Lesson:
    title: str
    figure: str  # the kind of live figure
    control: str
    cases: Mapping[str, Case]  # by their names in the URL; the lesson opens on the first
    sweep: Mapping[str, Any] = field(default_factory=dict)  # for a figure over many problems
    text: str
    question: str
    options: tuple[str, ...]
    answer: int
    explanation: str

    def plan(self, case: Case) -> Plan:
        base = settings_of(case.scenario, [case.solver])
        return Plan(solvers=(case.solver.name,), trials=SWEEP_TRIALS, base=base, grid=self.sweep)
