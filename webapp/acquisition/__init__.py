"""Recorders, and the bridge that brings their samples."""
