"""Tell whether text that is not UTF-8 is Western, and which encodings it may be in if not."""

import re

import numpy as np

_ASCII = rb"[\0-\t\v-\x7f]*+"
_UTF8_LINE = (
    rb"(?m)^(?:%s(?:[\xc2-\xd7]|[\xe0-\xef][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})[\x80-\xbf])++%s$"
    % (_ASCII, _ASCII)
)
_UTF8_LETTER = rb"[\xc3-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]"  # Latin, or punctuation
_UNDEFINED = b"\x81\x8d\x8f\x90\x9d"  # in Windows-1252
# What Windows writes, and the narrower standard that common text keeps to.
_MULTI_BYTE = {
    "cp932": "shift_jis",
    "gb18030": "gb2312",
    "cp950": "big5",
    "cp949": "euc_kr",
    "euc_jp": "euc_jp",
}
_WORD = re.compile(rb"[A-Za-z]?[\x80-\xff][0-9@-\xff]{0,300}")
_EASTERN = "[\u3005\u3041-\u30ff\u4e00-\u9fff\uac00-\ud7a3]"  # kana, ideographs and hangul
_RUN = r"([A-Za-z]?)([^\0-\x7f]+)(?=([A-Za-z]?))"
_SAMPLE = 200  # words beyond ASCII


def is_plainly_western(data: bytes) -> bool:
    """Whether a whole block can be Windows-1252 and nothing else, so no value needs a look."""
    codes = np.frombuffer(data, np.uint8)
    places = np.flatnonzero(codes >= 0x80)
    high, paired = codes[places], np.diff(places) == 1
    if (paired & (high[:-1] >= 0xC2) & (high[1:] < 0xC0)).any():  # as in UTF-8
        return False
    return foreign_at(data) is None


def utf8_at(data: bytes) -> int | None:
    """Return the place of a line of UTF-8, or of such letters if they outnumber the stray bytes."""
    if found := re.search(_UTF8_LINE, data):
        return found.start()
    letters = [letter.start() for letter in re.finditer(_UTF8_LETTER, data)]
    strays = data.decode(errors="replace").count("\ufffd")
    return letters[0] if len(letters) >= max(strays, 1) else None


def is_mostly_utf8(data: bytes) -> bool:
    return 2 * len(re.findall(_UTF8_LINE, data)) > data.count(b"\n")


def foreign_at(data: bytes) -> int | None:
    """Return a place where the text is no Windows-1252, if there is one."""
    codes = np.frombuffer(data, np.uint8)
    places = np.flatnonzero(codes >= 0x80)
    signs = [at for byte in _UNDEFINED if (at := data.find(byte)) >= 0]
    letters = places[codes[places] > 0xA0]
    signs += letters[:-3][letters[3:] - letters[:-3] == 3][:1].tolist()  # no Western word has four
    if signs:
        return min(signs)
    if not (np.diff(places) <= 2).any():
        return None
    sample = _sample(data, places)
    return int(places[0]) if any(_is_eastern(sample, name) for name in _MULTI_BYTE) else None


def readings(data: bytes, at: int) -> str:
    """Show the text at a place in each likely encoding, so that whoever can read it can choose."""
    sample = _sample(data, np.flatnonzero(np.frombuffer(data, np.uint8) >= 0x80))
    line = data[data.rfind(b"\n", 0, at) + 1 :].partition(b"\n")[0]
    names = [name for name, narrow in _MULTI_BYTE.items() if _decodes(sample, narrow)]
    names = names or [name for name in _MULTI_BYTE if _decodes(sample, name)]
    names += ["cp1252" if re.search(rb"[\x80-\xa7\xa9-\xb7]", line) else "cp1251"]
    texts = {name: line.decode(name, "replace") for name in names if _decodes(line, name)}
    shown = (f"{text[:12]!r} in {name}" for name, text in texts.items() if text[:12].isprintable())
    return ", ".join(shown)


def _decodes(data: bytes, encoding: str) -> bool:
    return data.decode(encoding, "replace").count("\ufffd") <= data.count(b"\n") // 20


def _sample(data: bytes, places: np.ndarray) -> bytes:
    """Return the first words beyond ASCII, each once and on a line of its own."""
    words: list[bytes] = []
    at = 0
    while len(words) < _SAMPLE and (k := int(np.searchsorted(places, at))) < len(places):
        word = _WORD.search(data, max(at, int(places[k]) - 1))
        assert word
        words.append(word[0])
        at = word.end()
    return b"\n".join(dict.fromkeys(words))


def _is_eastern(sample: bytes, encoding: str) -> bool:
    """Whether most words are Japanese, Chinese or Korean in an encoding, and no Western words.

    Western bytes often decode too. But `Müller` then has an ideograph among its letters, and
    `préférée` is all letters as it stands, where the bytes of an Eastern word include symbols.
    """
    votes = 0
    for before, run, after in re.findall(_RUN, sample.decode(encoding, "replace")):
        count = len(re.findall(_EASTERN, run))
        high = [byte for byte in run.encode(encoding, "ignore") if byte >= 0x80]
        symbols = sum(byte < 0xC0 or byte in b"\xd7\xf7" for byte in high)
        if "\ufffd" in run or ((before or after) and count < 3):
            votes -= 3
        elif 2 * count > len(run) and (len(set(high)) > 1 or len(set(run)) > 1):
            votes += 1 + min(count, 2) if symbols else len(high) == 2 * count
    return votes > 2
