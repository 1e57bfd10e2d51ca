"""Live recording: the bridge between a recorder's agent and the browser."""
