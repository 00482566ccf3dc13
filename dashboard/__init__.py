"""The Plurality dashboard. Data flows one way:

link and controls → state → work (shared threads) → engine → views → the page's player and plots
"""
