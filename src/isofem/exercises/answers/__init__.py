"""Spoilers. Each function is one exercise, and gives a judge for each of its answers."""
