"""Synthetic people for trying an empty installation."""
