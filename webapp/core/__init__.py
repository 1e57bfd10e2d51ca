"""Storage, jobs, queues, logs and rendering. It knows no subject."""
