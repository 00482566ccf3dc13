"""The Plurality dashboard. Data flows one way:

link and controls → state → work (shared threads) → engine → live and analysis views → page
"""
