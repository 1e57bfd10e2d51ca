"""Erasing a person. `services.erase` reads as the list of steps."""
