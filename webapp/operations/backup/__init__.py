"""Keeping the data: backups, restoring them, checking files, and upgrading the database."""
