"""Large populations: the `flow` of any number of opinions, and the two `laws` of the time that they take.

For three opinions there are also the triangle's `geometry`, the `smooth` flow of η < N, and `maps`.
"""
