"""Background work, shared fairly by all browser tabs."""
