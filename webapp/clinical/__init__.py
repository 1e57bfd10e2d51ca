"""What a clinician does with results."""
