"""Handing recordings and results to other programs."""
