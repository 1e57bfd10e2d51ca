"""Tell apart the code pages of text that is not Unicode, by whether its words could be names."""

import re

from django.utils.translation import gettext_lazy as _

from analysis.formats import encoding

# In order of preference, for a tie.
CODE_PAGES = encoding.CODE_PAGES | {
    "cp1250": _("Central European (Windows-1250)"),
    "cp1254": _("Turkish (Windows-1254)"),
    "cp1257": _("Baltic (Windows-1257)"),
    "cp1253": _("Greek (Windows-1253)"),
    "cp866": _("Cyrillic (DOS 866)"),
    "koi8-u": _("Cyrillic (KOI8)"),
    "mac-cyrillic": _("Cyrillic (Macintosh)"),
    "cp850": _("Western (DOS 850)"),
    "mac-roman": _("Western (Macintosh)"),
    # These are never guessed, only chosen.
    "gb18030": _("Chinese (GB)"),
    "cp932": _("Japanese (Shift JIS)"),
    "cp949": _("Korean (Windows-949)"),
}
_ACCENTS = (
    "äöüß àâçéèêëîïôûù áéíóúñü áâãçéêíóôõú àèéìòù åäöé æøåé ąćęłńóśźż áčďéěíňóřšťúůýž áéíóöőúüű "
    "čćđšž ăâîşţ çğıöşüi̇ ąčęėįšųūž āčēģīķļņšūž äöõüšž"
)
# A word keeps to the letters of one language, and a Latin one is never all accents.
_LANGUAGES = [
    re.compile(word)
    for word in ("[а-яёіїєґў]+", "[ά-ώ]+", *(f"(?=.*[a-z])[a-z{a}]+" for a in _ACCENTS.split()))
]
_UTF16_LINE = re.compile(rb"\n\0(?=[^\n]{2,}\n\0)")
SAMPLE_BYTES = 10_000
# Text in a code page makes valid UTF-8 letters only by chance, and far fewer than this to a fault.
LETTERS_PER_STRAY_BYTE = 3


def encoding_of(content: bytes) -> str:
    """A wrong code page gives words such as "Wa³êsa", "Mьller" or "йЧБОПЧ"."""
    first_guess = encoding.encoding_of(content)
    # Without its mark, UTF-16 of Cyrillic names has too few zeros to be told by them.
    if first_guess in ("utf-8", *CODE_PAGES) and (end := _UTF16_LINE.search(content)):
        return "utf-16-be" if end.start() % 2 else "utf-16-le"
    if first_guess not in CODE_PAGES:
        return first_guess
    as_utf8 = content.decode("utf-8", "replace")
    strays = as_utf8.count("\ufffd")
    letters = len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) - strays
    if letters > LETTERS_PER_STRAY_BYTE * strays:
        return "utf-8"
    start = next(at for at, byte in enumerate(content) if byte > 127)
    sample = content[max(0, start - 20) : start + SAMPLE_BYTES]
    words = {word for word in re.findall(rb"[A-Za-z\x80-\xff]+", sample) if not word.isascii()}

    def likelihood(code_page: str) -> tuple[int, int]:
        """Count the words that fit any language, and then those that fit the same one."""
        fits = [_languages_of(word.decode(code_page, "replace")) for word in words]
        return sum(map(any, fits)), max(map(sum, zip(*fits, strict=True)))

    return max([first_guess, *CODE_PAGES], key=likelihood)


def _languages_of(word: str) -> list[bool]:
    word = re.sub(r"[’«»„“”№–—\xa0]", "", word)
    has_usual_case = word.isupper() or word[1:] == word[1:].lower()
    return [not word or (has_usual_case and bool(a.fullmatch(word.lower()))) for a in _LANGUAGES]
