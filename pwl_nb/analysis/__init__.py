"""Regions, free runs and networks of a fitted model."""
