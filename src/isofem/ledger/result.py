"""The outcome of holding a computed value against a ledger entry."""

from dataclasses import dataclass

import numpy as np

from .entry import Entry


@dataclass(frozen=True, eq=False)
class Comparison:
    """An entry, a computed value in the entry's shape, and what is wrong, if anything."""

    entry: Entry
    computed: np.ndarray | None
    fault: str = ""

    @property
    def passed(self) -> bool:
        """Whether the value bears out the entry's status."""
        return not self.fault
