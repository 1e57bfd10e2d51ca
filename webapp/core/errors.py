class RefusedError(Exception):
    """Nothing was changed. The message says why, in words for whoever asked."""
