"""The counts as a Markov chain: a `setting`, its exact `rates`, and the `ladder` of two opinions."""
