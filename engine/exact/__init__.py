"""Results with no sampling: moments and CDF of the consensus time, and the master equation."""
