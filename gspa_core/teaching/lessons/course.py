"""The lessons, by their names in the URL. tests/lessons checks what each text claims."""

from dataclasses import replace
from typing import Any

from gspa_core.simulation.random_problems import RandomProblem
from gspa_core.simulation.scenario import Scenario
from gspa_core.solvers.gspa import GSPA
from gspa_core.solvers.iht import IHT
from gspa_core.teaching.lessons.lesson import Case, Lesson


def _on(N: int, M: int, s: int, seed: int = 0, **problem: Any) -> Scenario:
    return Scenario(problem=RandomProblem(N=N, M=M, s=s, seed=seed, **problem))


def _quickly(scenario: Scenario, **told: Any) -> Scenario:
    return replace(scenario, max_iter=300, rtol=1e-6, **told)


_STEPS = _on(1000, 250, 50, seed=6)
_POSITIVE = _on(200, 60, 20, nonnegative=True)
_EVEN = _on(200, 80, 10, signal="equal")

LESSONS = {
    "least-squares": Lesson(
        title="Why least squares is not sparse",
        figure="least squares",
        control="Measurements M",
        cases={str(M): Case(str(M), _on(100, M, 5, seed=1)) for M in (25, 40, 70, 90, 100)},
        text="The true x has 100 entries, and only 5 are not zero. With fewer equations than "
        "unknowns, endlessly many x fit b exactly. Least squares takes the shortest, which spreads "
        "a little over every entry. GSPA looks only among those with 5 nonzeros, and finds the "
        "true one from 25 measurements.",
        question="How many measurements does least squares need to find x?",
        options=("About 40", "About 70", "All 100"),
        answer=2,
        explanation="It knows nothing of sparsity, so it needs an equation for every unknown. "
        "Even at M = 90 its answer has no zeros at all.",
    ),
    "projection": Lesson(
        title="Projection, and why the order matters",
        figure="projection",
        control="The point",
        cases={
            "a": Case("(1, 2)", point=(1, 2)),
            "b": Case("(2.5, −1)", point=(2.5, -1)),
            "c": Case("(−2, 1)", point=(-2, 1)),
            "d": Case("(−1, −2)", point=(-1, -2)),
        },
        text="A gradient step leaves the feasible set, and projection brings it back to the "
        "nearest point. Here the set is x ≥ 0 with one nonzero: two half-axes. Two operations "
        "get there. Clipping sets negative entries to zero, and thresholding keeps the entry of "
        "largest size. At (1, 2) their order makes no difference.",
        question="Which feasible point is nearest to (−2, 1)?",
        options=("(0, 0)", "(0, 1)", "(−2, 0)"),
        answer=1,
        explanation="Clip first, and the 1 survives. Threshold first, and the only place goes to "
        "−2, which clipping then wipes out. That ends at (0, 0), which is further away.",
    ),
    "iteration": Lesson(
        title="One iteration of GSPA",
        figure="replay",
        control="The problem",
        cases={
            "signed": Case("Signed", _on(30, 15, 4, seed=1)),
            "nonnegative": Case(
                "Nonnegative", replace(_on(30, 15, 4, seed=1, nonnegative=True), constraint=True)
            ),
        },
        text="An iteration takes a step along g = Aᵀ(b − Ax), which says how well each column "
        "matches what is still unexplained. Then it keeps the s largest entries. Press Step to "
        "follow it line by line. In the signed problem, only one of the four first picks is on a "
        "ring, where the true x is.",
        question="Three of the first four picks are wrong. What becomes of them?",
        options=("They stay, and GSPA fails", "They are replaced", "GSPA starts again"),
        answer=1,
        explanation="Every cut chooses among all the entries afresh. As the fit improves, the "
        "true columns stand out in g and push the wrong ones out. Press Play to watch.",
    ),
    "step-size": Lesson(
        title="Step size",
        figure="steps",
        control="The step",
        cases={
            "fixed": Case("Fixed, below 1/L", _STEPS, GSPA(step_rule="fixed")),
            "adaptive": Case("Adaptive, with Armijo's test", _STEPS),
            "untested": Case("Long, with no test", _STEPS, IHT(alpha=0.003)),
        },
        text="The paper's theorems take a fixed step below 1/L, which can never raise the "
        "residual. It is safe and slow: here it takes hundreds of iterations, and ends on a wrong "
        "support. The paper's experiments take the best step within the current support. That is "
        "usually more than 3/L, and it finds x in under 100 iterations.",
        question="Why not simply fix the step at that length, about 6.5/L?",
        options=("It works as well", "It is a little slower", "The residual explodes"),
        answer=2,
        explanation="A step that suits one support overshoots on another. Armijo's test guards "
        "against that: when the support would change, GSPA shrinks the step until the objective "
        "falls by enough. So its residual never rises.",
    ),
    "verdicts": Lesson(
        title="Stopped, stationary, recovered",
        figure="verdicts",
        control="The run",
        cases={
            "short": Case("s = 8, five iterations", replace(_on(200, 60, 8), max_iter=5)),
            "easy": Case("s = 8, to the end", _on(200, 60, 8)),
            "hard": Case("s = 24, to the end", _on(200, 60, 24)),
        },
        text="These are three different claims. *Stopped* is about the solver: after five "
        "iterations it has stopped, and proved nothing. *Stationary* is about the point: no small "
        "move improves it, which A and b alone can confirm. *Recovered* is about the truth, which "
        "only a simulation knows. With s = 8 and enough iterations, all three hold.",
        question="With s = 24, GSPA converges to a strict local minimiser. Is that the true x?",
        options=("It must be", "It need not be"),
        answer=1,
        explanation="Here it is not. The best fit on almost any 24 columns is a local minimiser, "
        "so that says little. Without noise, the telltale is a residual that is not zero.",
    ),
    "measurements": Lesson(
        title="How many measurements are enough",
        figure="sweep",
        control="Signal length N",
        cases={str(N): Case(f"{N:,}", _quickly(_on(N, 50, 8))) for N in (128, 256, 512, 1024)},
        sweep={"M": [20, 30, 40, 50, 60, 70, 80, 100]},
        text="Each point is 12 random problems with 8 nonzeros. Success does not creep up with "
        "M: it switches on over a narrow range, called a phase transition. At N = 128, GSPA fails "
        "with 20 measurements and nearly always succeeds with 40.",
        question="Make x eight times longer, with the same 8 nonzeros. How many are needed now?",
        options=("Under twice as many", "About four times", "About eight times"),
        answer=0,
        explanation="At N = 1,024, 70 are enough. The number needed grows like s·log(N/s): you "
        "pay for each nonzero, and only a little for the places where it could be.",
    ),
    "nonnegativity": Lesson(
        title="What nonnegativity buys",
        figure="sweep",
        control="GSPA is told that x ≥ 0",
        cases={
            "no": Case("No", _quickly(_POSITIVE)),
            "yes": Case("Yes", _quickly(_POSITIVE, constraint=True)),
        },
        sweep={"s": [8, 12, 16, 20, 24, 28, 32]},
        text="Amounts, intensities and counts cannot be negative. Every true x here is "
        "nonnegative, with N = 200 and M = 60. A solver that is not told so wastes places on "
        "negative entries. It usually fails by s = 20.",
        question="Tell GSPA that x ≥ 0, on the very same problems. What changes?",
        options=("Nothing", "It recovers a few more nonzeros", "It recovers any s up to M"),
        answer=1,
        explanation="The curve moves right by about 4 nonzeros, with no extra measurement. "
        "Clipping rules out about half of the wrong candidates in each step. There is still a "
        "limit, and s = 32 is past it.",
    ),
    "trouble": Lesson(
        title="Noise, similar columns, and the wrong s",
        figure="verdicts",
        control="What is wrong",
        cases={
            "noise": Case("Noise", _on(200, 80, 10, signal="equal", noise_std=0.3)),
            "similar": Case(
                "Similar columns",
                _on(200, 80, 10, signal="equal", matrix="correlated", correlation=0.95),
            ),
            "small": Case("Told s = 7", replace(_EVEN, solver_s=7)),
            "large": Case("Told s = 15", replace(_EVEN, solver_s=15)),
        },
        text="The true x has 10 nonzeros of size 1. Modest noise is the mildest trouble: the "
        "support is right, and the values are a few percent off. Similar columns are worse. With "
        "no noise at all, GSPA picks wrong columns that resemble the true ones, and stays there.",
        question="You do not know that s is 10. Which guess is safer?",
        options=("Too small, s = 7", "Too large, s = 15"),
        answer=1,
        explanation="The five spare entries shrink to nothing, and x is recovered. With s = 7, "
        "the three missing entries act as heavy noise on the rest.",
    ),
}
