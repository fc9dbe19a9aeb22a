"""The matrices of a large batch, formed by a kernel: on threads, or in pieces."""

import numpy as np

from ...compiling import share_out, thread_count
from ..batch import Batch
from ..methods.base import Method
from .backends import with_fallback
from .base import Kernel
from .kernels import checking_shapes, make_kernel


def tuned_matrices(batch: Batch, method: Method, backend: str) -> np.ndarray:
    """The same as ``method.matrices(batch)``, but quicker."""
    return with_fallback(
        lambda chosen: _form_all(make_kernel(batch, method, chosen)), backend, batch.entries
    )


def _form_all(kernel: Kernel) -> np.ndarray:
    batch = kernel.batch
    K, every = np.empty((len(batch), batch.dofs**2)), np.arange(len(batch))

    def form(low: int, high: int) -> None:
        kernel.form(every[low:high], K[low:high])

    with checking_shapes(kernel):
        if kernel.threaded:
            share_out(form, len(batch), thread_count(batch.entries))
        else:
            for piece in batch.pieces():
                form(piece.start, piece.stop)
    return K.reshape(len(batch), batch.dofs, batch.dofs)
