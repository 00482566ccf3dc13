"""Times, what a sample of them says, and the paper's own."""
