"""Screening before a shift."""
