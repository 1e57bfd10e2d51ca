"""Stored recordings, and the work that analyses them."""
