"""A `Drawing` as HoloViews elements, and those as a file. Only `saving` is light enough to import early."""
