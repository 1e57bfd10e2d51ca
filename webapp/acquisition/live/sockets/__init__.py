"""The two ends of the bridge: the agent's socket and the viewer's."""
