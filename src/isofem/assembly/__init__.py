"""Adding element matrices into a sparse matrix, plainly in `assemble` or quickly in `tuned`."""
