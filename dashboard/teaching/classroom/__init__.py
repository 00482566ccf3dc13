"""A teacher who leads: the `room` that all tabs share, its `journal`, and each tab's `participant`."""
