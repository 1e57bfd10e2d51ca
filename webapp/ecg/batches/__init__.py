"""Many files at once: sorted and read by a worker, and saved only once someone confirms."""
