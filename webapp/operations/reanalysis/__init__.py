"""Analysing a site's unsigned recordings again, after a new algorithm or a change of rule."""
