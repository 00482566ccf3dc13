"""Each figure, defined once: what it computes, and the `Drawing` that it makes of that."""
