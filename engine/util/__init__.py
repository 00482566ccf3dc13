"""Plumbing: compiling, caching, long work, files and errors. There is no science here."""
