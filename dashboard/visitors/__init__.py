"""The visitors, one for each open browser tab. All that is here belongs to the visitors' thread."""
