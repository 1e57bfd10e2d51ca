"""How large a personnel file may be."""

from django.utils.translation import gettext as _

# Twice the 10,000 people that a site is built for.
MAX_ROWS = 20_000
MAX_COLUMNS = 100
MAX_FILE_MB = 5
# A sheet of that many rows and 20 columns is about 20 MB of XML.
MAX_UNPACKED_MB = 40
MB = 1024**2
# The header is looked for this far down, past titles and approvals.
HEAD_ROWS = 30


class FileError(ValueError):
    """The whole file is refused; the message says why."""


def too_large() -> str:
    return _("The file is larger than %d MB. Split it, or remove spare columns.") % MAX_FILE_MB


def check_shape(rows: int, columns: int = 0) -> None:
    if rows > MAX_ROWS:
        raise FileError(_("The file has more than %s rows. Split it.") % f"{MAX_ROWS:,}")
    if columns > MAX_COLUMNS:
        raise FileError(_("The file has more than %d columns. Remove some.") % MAX_COLUMNS)
