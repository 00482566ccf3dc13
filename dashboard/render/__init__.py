"""Turns a `drawing` into a picture: in the `browser` with Bokeh, or for `export` with HoloViews."""
