"""Computes Brote's figure for each reference value, and writes docs/validation.md."""
