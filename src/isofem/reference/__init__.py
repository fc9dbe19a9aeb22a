"""Reference elements, quadrature rules and materials, which know nothing of each other."""
