"""Each person's own norm of β_T, and how their recordings stand against it."""
