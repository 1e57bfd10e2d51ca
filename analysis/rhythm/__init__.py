"""What the intervals between beats tell."""
