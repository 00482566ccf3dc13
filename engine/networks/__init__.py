"""Who can hear whom: families of networks, a user's own from Python or a file, and where opinions start."""
