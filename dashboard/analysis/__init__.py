"""The Theory, Scaling and Sweep tabs."""
