"""The HTML around the plots."""
