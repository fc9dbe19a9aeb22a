"""The graded plate of the paper's Example 2, whose modulus grows exponentially across its width.

The paper gives the law of the modulus, Poisson's ratio and the 9 × 9 mesh of squares. Its figures
are lost from our copy, so the ratio of the moduli, the supports and the tractions are our choice.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arguments import finite_array
from ..element.methods.base import MethodLike
from ..errors import IsofemError
from ..mesh.generators import box_mesh
from ..mesh.mesh import Mesh
from ..model.model import Model
from ..model.solution import Solution
from ..reference.catalogue import Line2, Quad4
from ..reference.materials import PlaneStress, Sampled
from ..reference.quadrature import Gauss

WIDTH, POISSON = 9.0, 0.3

#: The traction on the top edge, at x = 0 and at x = w. It is linear in between.
LOADS = {"tension": (1.0, 1.0), "bending": (1.0, -1.0)}


@dataclass(frozen=True)
class GradedPlate:
    """A plate with E = exp(αx), standing on rollers and pulled along y at its top.

    Args:
        load: ``tension`` for a traction of 1, or ``bending`` for 1 - 2x/w.
        ratio: E(w)/E(0), any positive number; 1 is a uniform plate.
        aspect: The height, in widths.

    Example:
        >>> GradedPlate("tension").exact_stress([0, 4.5, 9]).round(5).tolist()
        [0.76543, 1.16434, 0.46305]
    """

    load: str = "tension"
    ratio: float = 8
    aspect: int = 1

    def __post_init__(self) -> None:
        if self.load not in LOADS:
            raise IsofemError(f"load is {self.load!r}; give {' or '.join(map(repr, LOADS))}.")
        ratio = finite_array(self.ratio, "ratio")
        if ratio.ndim or ratio <= 0:
            raise IsofemError(f"ratio is {self.ratio!r}; E(w)/E(0) must be one positive number.")

    @property
    def alpha(self) -> float:
        """The rate of grading α, from the paper's (11)."""
        return float(np.log(float(self.ratio))) / WIDTH

    def modulus(self, x: Sampled, y: Sampled | None = None) -> Sampled:
        """Young's modulus, which is 1 at x = 0 and does not depend on y."""
        return np.exp(self.alpha * np.asarray(x))

    def traction(self, x: Sampled, y: Sampled | None = None) -> Sampled:
        """The traction along y on the top edge."""
        left, right = LOADS[self.load]
        return left + (right - left) * np.asarray(x) / WIDTH

    def strain_line(self) -> np.ndarray:
        """The a and b of the strain a + bx far from the top, from the force and the moment.

        The integrals are taken by a Gauss rule that is exact to round-off, because their closed
        forms lose all their digits as the ratio approaches 1.
        """
        xi, weights = Gauss(20).points_and_weights(Line2)
        x = WIDTH * (1 + xi[:, 0]) / 2
        powers = np.array([np.ones_like(x), x])
        section = (powers * weights * self.modulus(x)) @ powers.T
        return np.linalg.solve(section, powers @ (weights * self.traction(x)))

    def exact_stress(self, x: Sampled, y: Sampled | None = None) -> Sampled:
        """σ_yy = E(x)(a + bx), which holds far from the top. The other stresses vanish there."""
        a, b = self.strain_line()
        return self.modulus(x) * (a + b * np.asarray(x))

    def mesh(self, across: int = 9) -> Mesh:
        """Square elements, numbered along the bottom row first."""
        return box_mesh(Quad4, (across, across * self.aspect), (WIDTH, WIDTH * self.aspect))

    def model(self, method: MethodLike = None, homogeneous: bool = False, across: int = 9) -> Model:
        """The loaded plate. A ``homogeneous`` element has the modulus of its centre throughout."""
        material = PlaneStress(self.modulus, POISSON)
        model = Model(
            self.mesh(across), material.homogenized() if homogeneous else material, method
        )
        model.fix("bottom", y=0)
        model.fix(0, x=0)
        model.traction("top", (0, self.traction))
        return model


def base_profile(solution: Solution, samples: int = 9) -> tuple[np.ndarray, np.ndarray]:
    """x and σ_yy along the base of a `GradedPlate`, with one row for each element there."""
    corners = solution.mesh.points[solution.mesh.cells[Quad4]]
    on_base = corners[:, 0, 1] == 0
    xi = np.column_stack([np.linspace(-1, 1, samples), -np.ones(samples)])
    x = np.linspace(corners[on_base, 0, 0], corners[on_base, 1, 0], samples, axis=1)
    return x, solution.element_stress(xi)[Quad4][on_base, :, 1]


def base_jumps(solution: Solution) -> np.ndarray:
    """The step in σ_yy, from left to right, at each inner node of the base."""
    _, stress = base_profile(solution, samples=2)
    return stress[1:, 0] - stress[:-1, 1]
