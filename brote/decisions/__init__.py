"""Choosing among plans: comparisons, searches and sweeps."""
