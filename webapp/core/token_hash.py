import hashlib


def hash_token(token: str) -> str:
    """Return what is stored of a token. Its 256 random bits need neither salt nor stretching."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
