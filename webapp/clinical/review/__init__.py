"""The worklist, signed reports, and moving a recording to another person."""
