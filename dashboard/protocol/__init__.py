"""What a page and Python say to each other: `actions` go up a `channel`, and `messages` come down."""
