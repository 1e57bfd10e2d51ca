"""A person's data as a whole: exporting it, and erasing it."""
