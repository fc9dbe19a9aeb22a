"""The ledger: every number and formula that the sources print, and whether it holds.

``published/`` pairs each TOML file of printed values with a module of recipes to recompute them.
"""

from .comparison import MismatchError, check, compare, confirm, verify
from .entry import Entry, entries, entry
from .result import Comparison

__all__ = [
    "Comparison",
    "Entry",
    "MismatchError",
    "check",
    "compare",
    "confirm",
    "entries",
    "entry",
    "verify",
]
