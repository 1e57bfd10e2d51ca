"""The page, tables and type that every PDF shares."""
