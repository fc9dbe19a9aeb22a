"""The map from a reference cell to a real element: Jacobian, validity and inverse."""
