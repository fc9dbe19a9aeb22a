"""One element's matrices, loads and stresses, for one element or a batch."""
