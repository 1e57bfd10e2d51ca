"""Personal tokens, and their pages."""
