"""The people who are screened at a site, and their import from a personnel file."""
