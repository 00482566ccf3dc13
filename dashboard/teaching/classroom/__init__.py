"""A led class: the `room` that all tabs share, its `journal`, and each tab's `participant` and `teacher`."""
