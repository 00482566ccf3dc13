"""The functions of `plurality.plots`."""
