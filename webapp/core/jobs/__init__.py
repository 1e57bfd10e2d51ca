"""What every kind of work for a worker shares: its row, its claim and its recovery."""
