"""What a matrix describes: plane elasticity, or heat conduction."""

from dataclasses import dataclass

import numpy as np

from ..arguments import frozen

Operator = tuple[tuple[float, ...], ...]


@dataclass(frozen=True, eq=False)
class Physics:
    """The unknowns, the strains and the materials to try.

    Attributes:
        components: The number of unknowns at a node.
        strains: Each strain as a sum of the gradients du/dx, du/dy and any dv/dx, dv/dy.
        free_modes: How many motions take no energy.
        isotropic: A material matrix D.
        anisotropic: One in which every entry differs, or None if the routine can take none.
    """

    components: int
    strains: Operator
    free_modes: int
    isotropic: np.ndarray
    anisotropic: np.ndarray | None

    @property
    def thermal(self) -> bool:
        """Whether the unknown is a temperature."""
        return self.components == 1


ELASTICITY = Physics(
    components=2,
    strains=((1, 0, 0, 0), (0, 0, 0, 1), (0, 1, 1, 0)),
    free_modes=3,
    isotropic=frozen(np.array([[1000.0, 300, 0], [300, 1000, 0], [0, 0, 350]])),  # E 910, ν 0.3
    anisotropic=frozen(np.array([[1300.0, 290, 230], [290, 710, -130], [230, -130, 410]])),
)
CONDUCTION = Physics(
    components=1,
    strains=((1, 0), (0, 1)),
    free_modes=1,
    isotropic=frozen(47.3 * np.eye(2)),
    anisotropic=frozen(np.array([[61.0, 13], [13, 29]])),
)
