"""The benchmarks of the whole job: from the arrays of a linear mesh to displacements and a plot."""

import io
import shutil
import sys
from functools import partial
from typing import NamedTuple

import calculix
import jobs
import numpy as np
from harness import (
    in_new_process,
    interleave,
    peak_megabytes,
    quickest_configuration,
    report,
    run_and_weigh,
    seconds,
    spread,
)
from solvers import Isofem, NGSolve, NGSolveLinear

import isofem as fe

ROUNDS = 3
#: The sheet's K has a condition number of about 1e11, so its energy has only five sure digits.
SAME_ENERGY = 1e-5

HEADER = """
| Model | Unknowns | Solver | isofem, s | NGSolve, s | Speed | isofem, MB | NGSolve, MB | Memory | \
Further load | Energies differ by | NGSolve's configuration |
|:--|--:|:--|--:|--:|--:|--:|--:|--:|--:|--:|:--|"""


class Outcome(NamedTuple):
    """Our speed and our peak memory over those of NGSolve, and our strain energy."""

    speed: float
    memory: float
    energy: float


def race(name: str, job: jobs.Job) -> Outcome:
    """Check, time and weigh both programs on one job, and print a row."""
    solution = Isofem(job).solution
    energy, unknowns, solver = solution.strain_energy, solution.displacement.size, solution.solver
    peer = NGSolve if job.order == 2 else NGSolveLinear
    options = quickest_configuration(peer, job, energy, SAME_ENERGY)
    gap = abs(NGSolve(job, **options).energy() / energy - 1)
    tasks = {"ours": partial(Isofem, job), "theirs": partial(NGSolve, job, **options)}
    ours, theirs = interleave(name, tasks, ROUNDS).values()
    our_peak = in_new_process(run_and_weigh, Isofem, job, {})[1]
    their_peak = in_new_process(run_and_weigh, NGSolve, job, options)[1]
    print(
        f"| {name} | {unknowns:,} | {solver} | {np.median(ours):.2f} | {np.median(theirs):.2f} |",
        f"{spread(theirs / ours)} | {our_peak:.0f} | {their_peak:.0f} |",
        f"{our_peak / their_peak:.2f} | {further_load(job):.3f} | {gap:.0e} | {options} |",
        flush=True,
    )
    return Outcome(float(np.median(theirs / ours)), our_peak / their_peak, energy)


def further_load(job: jobs.Job) -> float:
    """The time to load a factorised model afresh and solve it, over that of the first case."""
    model = Isofem(job, "direct").model

    def again() -> None:
        model.clear_loads()
        model.body_force(job.force[::-1])
        model.solve()

    tasks = {"first": partial(Isofem, job, "direct"), "further": again}
    first, further = interleave("Further load", tasks, ROUNDS).values()
    return float(np.median(further / first))


def solve(scale: float) -> None:
    """The five models, CalculiX on the two solid ones, and the cube."""
    print("\n### Whole jobs\n" + HEADER)
    five = {make.__name__: make(scale**2) for make in jobs.FIVE}
    outcomes = {name: race(name, job) for name, job in five.items()}
    speeds, memories, _ = np.transpose(list(outcomes.values()))
    print(
        f"\nSpeed: geometric mean {np.exp(np.log(speeds).mean()):.2f}, worst {speeds.min():.2f}.",
        f"Memory: worst {memories.max():.2f}.\n",
    )
    for name in ("sheet", "bracket") if shutil.which("ccx") else ():
        elapsed, peak, energy = in_new_process(calculix.run, calculix.deck(five[name]))
        gap = abs(energy / outcomes[name].energy - 1)
        print(f"CalculiX, {name}: {elapsed:.1f} s, {peak:.0f} MB; energies differ by {gap:.0e}.")
    if not shutil.which("ccx"):
        print("CalculiX is left out, since ccx is not installed.")
    cube = jobs.cube(scale**3)
    tasks = {solver: partial(Isofem, cube, solver) for solver in ("auto", "iterative", "direct")}
    peaks = {
        s: f"{in_new_process(run_and_weigh, Isofem, cube, {'solver': s})[1]:.0f}" for s in tasks
    }
    report("The cube", interleave("Cube", tasks, ROUNDS), Peak_MB=peaks)


def ten_times(scale: float) -> None:
    """The small model with ten times the cells."""
    print("\n### Ten times the small model\n" + HEADER)
    race("small × 10", jobs.small(10 * scale**2))


def plain(scale: float) -> None:
    """Each model without the fast extra."""
    print("\n### Without the fast extra\n\n| Model | Time, s | Peak MB |\n|:--|--:|--:|")
    for make in (*jobs.FIVE, jobs.cube):
        elapsed, peak = in_new_process(_without_extra, make(scale**2))
        print(f"| {make.__name__} | {elapsed:.2f} | {peak:.0f} |", flush=True)


def _without_extra(job: jobs.Job) -> tuple[float, float]:
    sys.modules.update(dict.fromkeys(("numba", "pyamg", "pymetis", "threadpoolctl")))
    return min(seconds(partial(Isofem, job)) for _ in range(2)), peak_megabytes()


def plot(scale: float) -> None:
    """The plate's stress, recovered, drawn and saved, against its solve."""
    import matplotlib.pyplot as plt

    plt.switch_backend("Agg")
    job = jobs.plate(scale**2)
    solution = Isofem(job).solution

    def draw() -> None:
        figure = fe.plot.field(solution, "von_mises").figure
        figure.savefig(io.BytesIO(), format="png")
        plt.close(figure)

    tasks = {"the whole solve": partial(Isofem, job), "von Mises stress, to a PNG": draw}
    report("Plotting the plate", interleave("Plot", tasks, ROUNDS))
