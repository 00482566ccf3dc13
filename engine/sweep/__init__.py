"""A `sweep`: the `runner` fills a `folder` from a `grid`, and the `reader` reads its summary."""
