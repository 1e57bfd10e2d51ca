"""Names reduced to a form in which case and accents do not matter."""

import re
import unicodedata

# Letters that Unicode does not split into a base and an accent, and the apostrophes.
# PostgreSQL refuses a query that holds a NUL.
_PLAIN = str.maketrans(
    {"ł": "l", "ø": "o", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"} | dict.fromkeys("'’ʼ`\0", "")
)


def fold(text: str) -> str:
    """SQLite compares only ASCII without case, so searching uses a column folded in Python."""
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN)
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.split(r"[\s,\-]+", bare)).strip()
