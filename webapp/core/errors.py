class RefusedError(Exception):
    """Nothing was changed. The message says why, in words for whoever asked."""


class StaleError(RefusedError):
    """The data changed after the user opened the page."""
