"""Guesses the encoding of a file that is not Unicode."""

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
# Statistics fail on a few names too, but not the characters that names and headers are made of.
_SHORT = 400  # bytes
_FAMILIAR = {
    "cp1251": r"\b[А-ЯЁ][а-яё]{2,}\b|\b[а-яё]{5,}\b",
    "gb18030": "[北京上海广州深圳天津重庆成都武汉南杭西安苏长沙郑青岛大连沈阳哈尔滨济宁福厦门"
    "合肥昆明贵兰太原石家庄"
    "春东山河湖江川云台中新城市区县省仓库店客户名称经纬度需求量距离编号地址华]",
    "cp950": "[台臺北高雄中南新竹桃園基隆嘉義宜蘭花蓮東屏彰化香港市區縣倉庫店客戶名稱經緯度需求量]",
    "cp932": "[東京大阪名古屋横浜札幌福岡神戸仙台広島川崎千葉"
    "山田本北海道市区町県倉庫店顧客前緯経度需要ぁ-ヶー]",
    "cp949": "[서울부산인천대구전광주수원창고양용성남제청안김해포항시도군동점객이름위경요량]",
}


def guess_code_page(content: bytes) -> str:
    """Return the likeliest encoding.

    Tables are mostly digits, so only the words with bytes beyond ASCII are examined.
    """
    found = re.findall(rb"[^,;\t\r\n\"]+", content[:2_000_000])
    words = [word for word in dict.fromkeys(found) if not word.isascii()][:2000]
    sample = b" ".join(words)
    accented = sum(byte > 127 for byte in sample)
    if accented > 0.55 * len(re.findall(rb"[A-Za-z\x80-\xff]", sample)) and accented > 3:
        familiar = max(_FAMILIAR, key=lambda encoding: _familiarity(sample, encoding))
        if accented < _SHORT and _familiarity(sample, familiar) >= 0.5:
            return familiar
        best = from_bytes(sample, cp_isolation=list(_OTHER_SCRIPTS)).best()
        if best is not None:
            return best.encoding
    # Statistics fail on a few Latin names; spelling that fits a real alphabet does not.
    return min(_LATIN, key=lambda encoding: _oddness(words, encoding))


def _oddness(words: list[bytes], encoding: str) -> int:
    """Count the letters and capitals that no Latin alphabet explains under this encoding."""
    odd = 0
    for word in words:
        text = word.decode(encoding, errors="replace")
        letters = {letter for letter in text.lower() if not letter.isascii()} - set("\xa0°€£’–")
        odd += min(len(letters - set(alphabet)) for alphabet in _ALPHABETS)
        odd += sum(a.islower() and b.isupper() for a, b in pairwise(text))
        odd += bool(re.search(r"\w[°€£]\w", text))
    return odd


def _familiarity(sample: bytes, encoding: str) -> float:
    """Return the share of non-ASCII characters that are common in names and headers."""
    text = sample.decode(encoding, errors="replace")
    foreign = sum(not letter.isascii() for letter in text)
    return sum(map(len, re.findall(_FAMILIAR[encoding], text))) / foreign
