"""Fits the examples. Each module's MAKERS maps the name of an example to the function that makes it."""
