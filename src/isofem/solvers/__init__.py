"""Solving K u = f. These routines know matrices, and nothing of a model.

To read the factorisation, go from `dissection` by `fronts` to `cholesky`; `direct` adds the tests
of stability. To read the iteration, go from `iterative` to `multigrid`.
"""
