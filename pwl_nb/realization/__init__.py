"""Realization theory: Section 4 of the paper."""
