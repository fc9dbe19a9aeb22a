"""The shape quality of a whole mesh."""

from typing import TYPE_CHECKING

from ..mapping.quality import measure_quality
from .mesh import Mesh, require_mesh

if TYPE_CHECKING:
    import pandas as pd


def mesh_quality(mesh: Mesh) -> "pd.DataFrame":
    """A table with a row for each cell: its element type and the measures of `Quality`."""
    import pandas as pd

    tables = [
        pd.DataFrame({"element": geometry.element.name} | measure_quality(geometry)._asdict())
        for geometry in require_mesh(mesh).geometries()
    ]
    return pd.concat(tables, ignore_index=True).rename_axis("cell")
