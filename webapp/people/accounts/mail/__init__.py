"""What needs an e-mail server: a user's address, and resetting a password by it."""
