"""The append-only record of who viewed or changed whose data."""
