"""Three opinions: the large-N `geometry` and `flow`, and `maps` over every start."""
