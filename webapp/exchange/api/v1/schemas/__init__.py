"""What goes over the wire. Docstrings and descriptions here are the published reference."""
