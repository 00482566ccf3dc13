"""Reads the files that students hand in, for `plurality collect`."""
