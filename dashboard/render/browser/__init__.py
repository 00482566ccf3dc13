"""The empty Bokeh plots that the page fills."""
