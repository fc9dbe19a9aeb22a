"""VTK's two formats: the legacy one, and VTU."""

from ...moved import former_names

__getattr__ = former_names(__name__)
