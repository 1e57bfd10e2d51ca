"""The page of all leads: the 12-lead view and the generalised portraits."""
