"""Each program's route from the arrays of a linear mesh to its displacements."""

from typing import Any

from contenders import netgen_mesh
from jobs import Job

import isofem as fe


def build_model(job: Job) -> fe.Model:
    """The job as a model of ours."""
    mesh = fe.Mesh(job.points, {job.element: job.cells})
    material = (fe.PlaneStrain if job.dim == 2 else fe.Solid)(1, job.nu)
    model = fe.Model(fe.second_order(mesh) if job.order == 2 else mesh, material)
    model.fix(lambda x, *_: x == 0, *[0] * job.dim)
    model.body_force(job.force)
    return model


class Isofem:
    """This library, with every check that it makes by default."""

    configurations = ({},)

    def __init__(self, job: Job, solver: str = "auto") -> None:
        self.model = build_model(job)
        self.solution = self.model.solve(solver)

    def energy(self) -> float:
        return self.solution.strain_energy


class NGSolve:
    """NGSolve on all cores: by sparse Cholesky, or by conjugate gradients with its multigrid.

    The multigrid coarsens second-order cells to first-order ones, and factorises those.
    """

    configurations = tuple(
        {"blocked": blocked, "symmetric": symmetric, "solver": solver}
        for solver in ("sparsecholesky", "multigrid")
        for blocked in (True, False)
        for symmetric in (True, False)
        if blocked or solver != "multigrid"  # which is several times slower without blocks
    )

    def __init__(self, job: Job, blocked: bool, symmetric: bool, solver: str) -> None:
        import ngsolve as ng

        with ng.TaskManager():
            mesh = ng.Mesh(netgen_mesh(job.points, job.cells, job.clamped))
            options = {"order": job.order, "dirichlet": "clamped"}
            space = ng.H1(mesh, dim=job.dim, **options) if blocked else ng.VectorH1(mesh, **options)
            form = self._form(job, space, symmetric)
            cycle = None
            if solver == "multigrid":
                cycle = ng.Preconditioner(form, solver, inverse="sparsecholesky")
            form.Assemble()
            self.f = ng.LinearForm(ng.CF(job.force) * space.TestFunction() * ng.dx).Assemble().vec
            if cycle is None:
                inverse = form.mat.Inverse(space.FreeDofs(), inverse=solver)
            else:
                inverse = ng.CGSolver(form.mat, cycle.mat, tol=1e-10, maxiter=60)
            self.u = (inverse * self.f).Evaluate()

    @staticmethod
    def _form(job: Job, space: Any, symmetric: bool) -> Any:
        import ngsolve as ng

        du, dv = (ng.Sym(ng.Grad(function)) for function in space.TnT())
        first, shear = job.nu / ((1 + job.nu) * (1 - 2 * job.nu)), 1 / (2 * (1 + job.nu))
        energy = 2 * shear * ng.InnerProduct(du, dv) + first * ng.Trace(du) * ng.Trace(dv)
        shape = next(iter(space.mesh.Elements())).type
        rule = ng.IntegrationRule(shape, 2 if job.element.cell.simplex else 3)
        form = ng.BilinearForm(space, symmetric=True, symmetric_storage=symmetric)
        form += energy.Compile() * ng.dx(intrules={shape: rule})
        return form

    def energy(self) -> float:
        return self.f.InnerProduct(self.u) / 2


class NGSolveLinear(NGSolve):
    """On first-order cells its multigrid is the same factor, with iterations on top."""

    configurations = tuple(c for c in NGSolve.configurations if c["solver"] != "multigrid")
