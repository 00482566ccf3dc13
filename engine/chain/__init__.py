"""The Markov chain of counts: a `setting`, its exact `rates`, the case of two opinions, and `traps`."""
