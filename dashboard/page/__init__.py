"""The HTML around the plots, and the channel to it."""
