"""The tab for sweeps."""
