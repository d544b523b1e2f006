"""Guessing the encoding of a file that is not Unicode."""

import re
from itertools import pairwise

from charset_normalizer import from_bytes

_WESTERN = "cp1252"
_LATIN = (_WESTERN, "cp1250", "cp1254", "cp1257", "mac_roman", "cp850", "iso8859_2")
_OTHER_SCRIPTS = (
    *("cp1251", "cp932", "gb18030", "cp949", "cp950", "euc_jp"),
    *("cp1253", "cp1255", "cp1256", "cp874", "koi8_r", "cp866"),
)
# The letters beyond ASCII that one language or another uses in place names.
_ALPHABETS = (
    *("äöüßéè", "àâçéèêëîïôùûœ", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "åäöæøé", "áðéíóúýþæö"),
    *("ąćęłńóśźż", "áčďéěíňóřšťúůýžľäô", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    *("çğıöşüâi̇", "ąčęėįšųūžāēģīķļņ"),
)


def guess_code_page(content: bytes) -> str:
    """Tables are mostly digits, so only the words that hold other bytes are looked at."""
    found = re.findall(rb"[^,;\t\r\n\"]+", content[:2_000_000])
    words = [word for word in dict.fromkeys(found) if not word.isascii()][:2000]
    sample = b" ".join(words)
    accented = sum(byte > 127 for byte in sample)
    if accented > 0.55 * len(re.findall(rb"[A-Za-z\x80-\xff]", sample)) and accented > 3:
        best = from_bytes(sample, cp_isolation=list(_OTHER_SCRIPTS)).best()
        if best is not None:
            return best.encoding
    # Statistics fail on a few Latin names; spelling that fits a real alphabet does not.
    return min(_LATIN, key=lambda encoding: _oddness(words, encoding))


def _oddness(words: list[bytes], encoding: str) -> int:
    odd = 0
    for word in words:
        text = word.decode(encoding, errors="replace")
        letters = {letter for letter in text.lower() if not letter.isascii()} - set("\xa0°€£’–")
        odd += min(len(letters - set(alphabet)) for alphabet in _ALPHABETS)
        odd += sum(a.islower() and b.isupper() for a, b in pairwise(text))
        odd += bool(re.search(r"\w[°€£]\w", text))
    return odd
