"""How the installation is doing: its workers, queues, disk and backups."""
