"""What runs beside the recorder: the wire protocol, the agent and the drivers. No Django."""

# The project's version. The build reads it from here, since a checkout is not installed.
RELEASE = "0.2.0"
