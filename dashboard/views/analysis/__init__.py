"""The Theory and Scaling tabs."""
