"""The self-checks of the book's exercises.

The answers are in ``answers/``, a module for each chapter, so that a worksheet shows none. That
guards against spoilers, and no more: anyone who looks can read them.
"""

from .grading import check, judges
from .judging import Judge, Routine, Stiffness, Value

__all__ = ["Judge", "Routine", "Stiffness", "Value", "check", "judges"]
