"""Version 1. It is a promise: add to it, but never rename, retype or remove."""
