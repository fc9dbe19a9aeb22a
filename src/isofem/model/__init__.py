"""A model: its supports, loads and stability, its solution, and the recovery of stresses."""

from ..moved import former_names

__getattr__ = former_names(__name__)
