"""A teacher who leads: the `room` that all tabs share, and each tab's `place` in it."""
