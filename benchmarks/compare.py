"""Time isofem against scikit-fem, FElupe, NGSolve and CalculiX, and print the results as Markdown.

Usage: python benchmarks/compare.py [--scale 0.2] [SECTION ...]

Run nothing else meanwhile. Times and ratios are medians, with the least and greatest in brackets.
"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
from functools import partial
from importlib.metadata import version
from typing import Any
from unittest.mock import patch

import jobs
import numpy as np
import solvers
from contenders import FElupe, Isofem, NGSolve, ScikitFem
from harness import (
    DisagreementError,
    in_new_process,
    interleave,
    quickest_configuration,
    report,
    run_and_weigh,
    seconds,
)
from meshes import NU, E, Work, distorted
from whole_job import plain, plot, solve, ten_times

import isofem as fe

PEERS = (NGSolve, FElupe, ScikitFem)
ROUNDS = 5


def race(title: str, work: Work, peers: Any, rounds: int = ROUNDS, **variants: Any) -> None:
    """Check, time and weigh isofem, its variants and the peers."""
    energy = Isofem(work).energy()
    chosen = {peer: quickest_configuration(peer, work, energy) for peer in peers}
    entrants = {"isofem": (Isofem, {})}
    entrants |= {
        f"isofem, {name.replace('_', ' ')}": (Isofem, options) for name, options in variants.items()
    }
    entrants |= {
        peer.__name__.replace("ScikitFem", "scikit-fem"): (peer, chosen[peer]) for peer in peers
    }
    tasks = {name: partial(kind, work, **options) for name, (kind, options) in entrants.items()}
    times = interleave(title, tasks, rounds)
    memory = {
        name: f"{in_new_process(run_and_weigh, kind, work, options)[1]:.0f}"
        for name, (kind, options) in entrants.items()
    }
    report(f"{title}: {len(work.cells):,} cells", times, Peak_MB=memory)
    for peer, options in chosen.items():
        print(f"\n{peer.__name__} was quickest with {options}.")


def quad4(scale: float) -> None:
    """The plane mesh: from arrays, shuffled, and again."""
    work = distorted(fe.Quad4, round(500 * scale))
    race("Quad4, arrays to CSR", work, PEERS, without_Numba={"backend": "numpy"})
    race(
        "Quad4, shuffled numbering",
        distorted(fe.Quad4, round(500 * scale), shuffled=True),
        [NGSolve],
    )
    peers = [NGSolve(work, **options) for options in NGSolve.configurations]
    peer = min(peers, key=lambda peer: min(seconds(peer.again) for _ in range(3)))
    tasks = {"isofem": Isofem(work).again, "NGSolve": peer.again}
    report("Quad4, assembled again", interleave("Again", tasks, 3 * ROUNDS))


def methods(scale: float) -> None:
    """The element matrices alone against the memory floor, and the other methods."""
    work = distorted(fe.Quad4, round(500 * scale))
    coords, material = work.points[work.cells], fe.PlaneStress(E, NU)
    tasks = {
        "filling the output": partial(np.full, (len(coords), 8, 8), 1.0),
        "2×2 Gauss": partial(fe.stiffness, fe.Quad4, coords, material),
        "3×3 Gauss": partial(fe.stiffness, fe.Quad4, coords, material, fe.Gauss(3)),
    }
    tasks["2×2 Gauss"]()
    report("Quad4, element matrices alone", interleave("Matrices", tasks, 3 * ROUNDS))
    rules = {
        "2×2 Gauss": None,
        "3×3 Gauss": fe.Gauss(3),
        "Midpoint": fe.Midpoint(),
        "Richardson": fe.Richardson(),
    }
    tasks = {name: partial(Isofem, work, method) for name, method in rules.items()}
    graded = partial(Isofem, work, modulus=lambda x, y: E * np.exp(x))
    tasks |= {
        f"{name}, graded": partial(graded, method=rules[name])
        for name in ("2×2 Gauss", "Richardson")
    }
    report("Quad4 methods, arrays to CSR", interleave("Methods", tasks, 3 * ROUNDS))


def cures(scale: float) -> None:
    """The cures for locking against the plain Quad4."""
    work = distorted(fe.Quad4, round(500 * scale))
    options = (None, fe.SelectiveReduced(), fe.SelectiveReduced("shear"))
    options += (fe.IncompatibleModes(), fe.HybridStress())
    for backend in ("numba", "numpy"):
        tasks = {str(cure or "plain"): partial(Isofem, work, cure, backend) for cure in options}
        report(f"Cures by {backend}, arrays to CSR", interleave("Cures", tasks, ROUNDS))


def hex8(scale: float) -> None:
    """The solid mesh."""
    race(
        "Hex8, arrays to CSR",
        distorted(fe.Hex8, round(40 * scale)),
        PEERS,
        rounds=3,
        without_Numba={"backend": "numpy"},
    )


def quadratic(scale: float) -> None:
    """Second-order elements. NGSolve has no eight-node quadrilateral."""
    for element, count in ((fe.Quad8, 160), (fe.Quad9, 160), (fe.Tri6, 170), (fe.Tet10, 13)):
        peers, small = [], distorted(element, 2)
        for peer in PEERS[1:] if element == fe.Quad8 else PEERS:
            try:
                quickest_configuration(peer, small, Isofem(small).energy())
                peers.append(peer)
            except DisagreementError as error:
                print(f"\nLeft out for {element}: {error}")
        race(f"{element}, arrays to CSR", distorted(element, round(count * scale)), peers, rounds=3)


def growth(scale: float) -> None:
    """Ten times the cells, and locating points."""
    small, large = (distorted(fe.Quad4, round(count * scale)) for count in (500, 1581))
    Isofem(small)
    times = interleave(
        "Growth", {"1×": partial(Isofem, small), "10×": partial(Isofem, large)}, ROUNDS
    )
    times["10×, for each tenth"] = times.pop("10×") * len(small.cells) / len(large.cells)
    works = zip(times, (small, large), strict=True)
    memory = {
        name: f"{in_new_process(run_and_weigh, Isofem, work, {})[1] * 1e6 / len(work.cells):.0f}"
        for name, work in works
    }
    report("Ten times the cells", times, Peak_bytes_for_each_cell=memory)
    points = np.random.default_rng(1).uniform(size=(round(100_000 * scale**2), 2))
    task = partial(fe.locate, fe.Mesh(small.points, {fe.Quad4: small.cells}), points)
    report(f"Locating {len(points):,} points", interleave("Locating", {"isofem": task}, ROUNDS))


def start_up(scale: float) -> None:
    """Importing, and the first assembly in a new process with and without Numba's cache."""
    imports = {
        "NumPy, SciPy's sparse module, SymPy": "numpy, scipy.sparse, sympy",
        "isofem": "isofem",
    }
    tasks = {
        name: partial(subprocess.run, [sys.executable, "-c", f"import {modules}"], check=True)
        for name, modules in imports.items()
    }
    report("Importing", interleave("Importing", tasks, 2 * ROUNDS))
    print("\n### The first call in a process\n")
    print("| | Compiling, s | From the cache, s |\n|:--|--:|--:|")
    quads, bricks = distorted(fe.Quad4, round(500 * scale)), distorted(fe.Hex8, round(40 * scale))
    calls = {
        "Assembling Quad4": (Isofem, quads, {"backend": "numba"}),
        "The same with a cure": (Isofem, quads, {"backend": "numba", "method": fe.HybridStress()}),
        "Assembling Hex8": (Isofem, bricks, {"backend": "numba"}),
        "Solving the small model": (solvers.Isofem, jobs.small(scale**2), {}),
        "Solving the cube": (solvers.Isofem, jobs.cube(scale**3), {}),
    }
    for name, call in calls.items():
        with (
            tempfile.TemporaryDirectory() as folder,
            patch.dict(os.environ, NUMBA_CACHE_DIR=folder),
        ):
            cold, cached = (in_new_process(run_and_weigh, *call)[0] for _ in range(2))
        print(f"| {name} | {cold:.1f} | {cached:.2f} |")


WHOLE_JOB = (solve, ten_times, plain, plot)
ASSEMBLY = (quad4, methods, cures, hex8, quadratic, growth)
SECTIONS = {task.__name__: task for task in (*WHOLE_JOB, *ASSEMBLY, start_up)}


def main() -> None:
    """Run the sections asked for, or all."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(SECTIONS)}"
    )
    parser.add_argument("--scale", type=float, default=1, help="shrink the meshes along each side")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"no section {', '.join(unknown)}; there are {', '.join(SECTIONS)}")
    packages = ("numpy", "scipy", "numba", "pyamg", "pymetis", "scikit-fem", "felupe", "ngsolve")
    print(
        f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()},",
        ", ".join(f"{name} {version(name)}" for name in packages),
    )
    for name in SECTIONS:
        if name in options.sections or not options.sections:
            SECTIONS[name](options.scale)


if __name__ == "__main__":
    main()
