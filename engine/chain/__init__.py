"""The Markov chain of counts: a `setting`, its exact `rates`, the `ladder` of two opinions, and `traps`."""
