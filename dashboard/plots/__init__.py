"""Drawing that the live and the analysis views share."""
