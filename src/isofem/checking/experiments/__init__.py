"""Diagnosis beyond the catalogue: measuring the points, weights and derivatives really used."""
