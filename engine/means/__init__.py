"""The true mean where rare runs dominate it: `best` picks a method, and `splitting` is the last resort."""
