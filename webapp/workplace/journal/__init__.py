"""Shifts, the screening journal and its exports, and the supervisor's board."""
