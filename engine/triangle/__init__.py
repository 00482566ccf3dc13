"""Three opinions: the large-N `geometry` and `flow`, the `smooth` flow of η < N, and `maps`."""
