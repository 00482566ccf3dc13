"""Teaching with the model: guided `lessons`, and a `classroom` that a teacher leads through them."""
