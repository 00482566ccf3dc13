"""What a page and Python say to each other: `actions` go up and `news` comes down, both over a `line`."""
