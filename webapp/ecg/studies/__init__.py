"""Side jobs, which follow the ordinary result and can neither delay nor spoil it."""
