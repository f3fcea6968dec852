"""Pure functions from values to controls, figures and cards."""
