"""Screening before a shift: the station, the suggestion and the journal’s entries."""
