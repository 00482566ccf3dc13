"""Figures, and the Theory and Scaling tabs."""
