"""Mesh files, a folder for each format. A reader returns `Contents`, from which a mesh is built."""

from ..moved import former_names

__getattr__ = former_names(__name__)
