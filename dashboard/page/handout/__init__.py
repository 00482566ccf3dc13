"""A page to hand out: one HTML file that plays recorded runs, with no server and no network."""
