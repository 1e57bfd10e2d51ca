"""Recordings of one person side by side: any two, or the parts of a load test."""
