"""A solid job of Tet10 cells in CalculiX, if its program ccx is installed."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

from jobs import Job

import isofem as fe


def deck(job: Job) -> str:
    """The input file. The body force is the weight of a unit density."""
    mesh = fe.second_order(fe.Mesh(job.points, {job.element: job.cells}))
    lines = ["*NODE"]
    lines += [f"{k}, {x:.12e}, {y:.12e}, {z:.12e}" for k, (x, y, z) in enumerate(mesh.points, 1)]
    lines += ["*ELEMENT, TYPE=C3D10, ELSET=BODY"]
    lines += [", ".join(map(str, [k, *row])) for k, row in enumerate(mesh.cells[fe.Tet10] + 1, 1)]
    lines += ["*BOUNDARY", *(f"{k}, 1, 3" for k, p in enumerate(mesh.points, 1) if p[0] == 0)]
    lines += ["*MATERIAL, NAME=M", "*ELASTIC", f"1., {job.nu}", "*DENSITY", "1."]
    lines += ["*SOLID SECTION, ELSET=BODY, MATERIAL=M", "*STEP", "*STATIC"]
    lines += ["*DLOAD", "BODY, GRAV, 1., 0., 0., 1."]
    return "\n".join([*lines, "*EL PRINT, ELSET=BODY, TOTALS=ONLY", "ELSE", "*END STEP", ""])


def run(text: str) -> tuple[float, float, float]:
    """The seconds from reading a deck to writing the result, the peak megabytes and the energy.

    Call it in a new process, since a child's peak memory starts from that of its parent.
    """
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text(text)
        threads = os.environ | {"OMP_NUM_THREADS": str(os.cpu_count())}
        start = time.perf_counter()
        child = subprocess.Popen(["ccx", "job"], cwd=folder, env=threads, stdout=subprocess.DEVNULL)
        usage = os.wait4(child.pid, 0)[2]
        elapsed = time.perf_counter() - start
        energy = float(Path(folder, "job.dat").read_text().split()[-1])
    return elapsed, usage.ru_maxrss * 1024 / 1e6, energy
