"""Solving K u = f. These routines know matrices, and nothing of a model."""
