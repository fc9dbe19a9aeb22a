"""Each library's public route from arrays to a sparse matrix, in its plausible configurations.

A contender is built from the arrays, which is timed, and gives the strain energy of the trial
field, which is not. The harness tries every configuration and keeps the quickest.
"""

from typing import Any

import numpy as np
from meshes import NU, E, Work, trial_field

import isofem as fe


def nodal_energy(K: Any, points: np.ndarray) -> float:
    """The energy of the trial field, for unknowns ordered node by node."""
    u = np.column_stack(trial_field(*points.T)).ravel()
    return u @ (K @ u) / 2


class Isofem:
    """This library."""

    configurations = ({},)

    def __init__(
        self, work: Work, method: Any = None, backend: str = "auto", modulus: Any = E
    ) -> None:
        self.mesh = fe.Mesh(work.points, {work.element: work.cells})
        material = (fe.PlaneStress if work.dim == 2 else fe.Solid)(modulus, NU)
        self.again = lambda: fe.assemble(self.mesh, material, method, backend=backend)
        self.K = self.again()

    def energy(self) -> float:
        return nodal_energy(self.K, self.mesh.points)


class ScikitFem:
    """scikit-fem, with the form written out in components, to spare it needless products."""

    configurations = ({"threads": 0}, {"threads": 2})

    def __init__(self, work: Work, threads: int) -> None:
        import skfem

        mesh, element, order = {
            fe.Quad4: (skfem.MeshQuad, skfem.ElementQuad1, 3),
            fe.Quad8: (skfem.MeshQuad, skfem.ElementQuadS2, 5),
            fe.Quad9: (skfem.MeshQuad, skfem.ElementQuad2, 5),
            fe.Tri6: (skfem.MeshTri, skfem.ElementTriP2, 2),
            fe.Tet10: (skfem.MeshTet, skfem.ElementTetP2, 2),
            fe.Hex8: (skfem.MeshHex, skfem.ElementHex1, 3),
        }[work.element]
        points, cells = work.corners()
        cells = cells[:, [6, 2, 5, 7, 1, 3, 4, 0]] if work.element == fe.Hex8 else cells
        mesh = mesh(np.ascontiguousarray(points.T), np.ascontiguousarray(cells.T))
        self.basis = skfem.Basis(mesh, skfem.ElementVector(element()), intorder=order)
        self.dim, (first, shear) = work.dim, work.moduli()

        def form(u: Any, v: Any, _: Any) -> np.ndarray:
            du, dv, axes = u.grad, v.grad, range(work.dim)
            total = first * sum(du[a, a] for a in axes) * sum(dv[a, a] for a in axes)
            total += 2 * shear * sum(du[a, a] * dv[a, a] for a in axes)
            slides = ((du[a, b] + du[b, a]) * (dv[a, b] + dv[b, a]) for a in axes for b in range(a))
            return total + shear * sum(slides)

        self.again = lambda: skfem.BilinearForm(form, nthreads=threads).assemble(self.basis)
        self.K = self.again()

    def energy(self) -> float:
        return nodal_energy(self.K, self.basis.doflocs.T[:: self.dim])


class FElupe:
    """FElupe, by its integral form with a constant elasticity tensor, or by a solid body."""

    configurations = tuple({"parallel": p, "body": b} for p in (False, True) for b in (False, True))

    def __init__(self, work: Work, parallel: bool, body: bool) -> None:
        import felupe

        name, region = {
            fe.Quad4: ("quad", felupe.RegionQuad),
            fe.Quad8: ("quad8", felupe.RegionQuadraticQuad),
            fe.Quad9: ("quad9", felupe.RegionBiQuadraticQuad),
            fe.Tri6: ("triangle6", felupe.RegionQuadraticTriangle),
            fe.Tet10: ("tetra10", felupe.RegionQuadraticTetra),
            fe.Hex8: ("hexahedron", felupe.RegionHexahedron),
        }[work.element]
        self.points, region = work.points, region(felupe.Mesh(work.points, work.cells, name))
        field = felupe.FieldContainer([felupe.Field(region, dim=work.dim)])
        law = (felupe.LinearElasticPlaneStress if work.dim == 2 else felupe.LinearElastic)(
            E=E, nu=NU
        )
        if body:
            solid = felupe.SolidBody(law, field)
            self.again = lambda: solid.assemble.matrix(parallel=parallel)
        else:
            form = felupe.IntegralForm(law.hessian(), field, region.dV, field)
            self.again = lambda: form.assemble(parallel=parallel)
        self.K = self.again()

    def energy(self) -> float:
        return nodal_energy(self.K, self.points)


def netgen_mesh(points: np.ndarray, cells: np.ndarray, clamped: Any = None) -> Any:
    """A linear mesh for NGSolve, with the facets to be clamped if there are any."""
    import netgen.meshing

    dim = points.shape[1]
    grid = netgen.meshing.Mesh(dim=dim)
    grid.AddPoints(np.ascontiguousarray(points))
    for name, own, rows in (("body", dim, cells), ("clamped", dim - 1, clamped)):
        if rows is not None:
            index = grid.AddRegion(name, dim=own)
            grid.AddElements(dim=own, index=index, data=rows.astype(np.int32), base=0)
    return grid


class NGSolve:
    """NGSolve on all cores. It is excused the conversion from its own sparse format to SciPy's."""

    configurations = tuple(
        {"blocked": b, "symmetric": s} for b in (False, True) for s in (False, True)
    )

    def __init__(self, work: Work, blocked: bool, symmetric: bool) -> None:
        import ngsolve as ng

        grid = netgen_mesh(*work.corners())
        self.work, self.blocked, order = work, blocked, work.element.degree
        with ng.TaskManager():
            mesh = ng.Mesh(grid)
            self.space = (
                ng.H1(mesh, order=order, dim=work.dim)
                if blocked
                else ng.VectorH1(mesh, order=order)
            )
            du, dv = (ng.Sym(ng.Grad(function)) for function in self.space.TnT())
            first, shear = work.moduli()
            energy = 2 * shear * ng.InnerProduct(du, dv) + first * ng.Trace(du) * ng.Trace(dv)
            shape = next(iter(mesh.Elements())).type
            rule = ng.IntegrationRule(shape, 2 if work.element.cell.simplex else 2 * order + 1)
            self.form = ng.BilinearForm(self.space, symmetric=True, symmetric_storage=symmetric)
            self.form += energy.Compile() * ng.dx(intrules={shape: rule})
        self.again()

    def again(self) -> None:
        import ngsolve as ng

        with ng.TaskManager():
            self.form.Assemble()

    def vector(self, nodal: np.ndarray) -> Any:
        """Nodal values of a first-order space, in its order of unknowns."""
        vector = self.form.mat.CreateColVector()
        vector.FV().NumPy()[:] = (nodal if self.blocked else nodal.T).ravel()
        return vector

    def energy(self) -> float:
        import ngsolve as ng

        if self.work.element.degree == 1:
            u = self.vector(np.column_stack(trial_field(*self.work.points.T)))
        else:
            function = ng.GridFunction(self.space)
            function.Set(ng.CF(tuple(trial_field(*(ng.x, ng.y, ng.z)[: self.work.dim]))))
            u = function.vec
        return ng.InnerProduct(u, (self.form.mat * u).Evaluate()) / 2
