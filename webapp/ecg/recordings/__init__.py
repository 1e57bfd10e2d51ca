"""Originals, the jobs that analyse them, and their results."""
