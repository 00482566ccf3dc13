"""The open tabs. All that is here belongs to the tabs' thread."""
