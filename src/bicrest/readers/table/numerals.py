"""Read numbers exactly, however they are written: 1234.5, 1,234.50, 1.234,5, €5, 12% or (3)."""

import re
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import NDArray

from bicrest.model.network import Mask
from bicrest.model.texts import Texts
from bicrest.model.weights import EXPONENTS, Integers, Weights, widened
from bicrest.readers.table import _fields

MISSING = frozenset(["", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "-", "?", "\\n"])
MAX_DIGITS = 400
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_CURRENCIES = "$€£¥₹₩₽"
_POINTS = ".,"
_SPACE = "[ \xa0\u202f\u2009]"


@cache
def _pattern(point: str) -> re.Pattern[str]:
    group = "," if point == "." else "."
    gap = f"(?:[{group}'\u2019]|{_SPACE})"
    grouped = rf"[1-9]\d{{0,2}}(?:{gap}\d{{3}})+|[1-9]\d?(?:{gap}\d\d)+{gap}\d{{3}}"
    return re.compile(
        rf"(?P<open>\()?(?P<sign>[-+−])?(?:[{_CURRENCIES}]{_SPACE}?(?(sign)|(?P<late>[-−])?))?"
        rf"(?=[{point}]?\d)(?P<whole>{grouped}|\d*)(?:[{point}](?P<part>\d*))?"
        rf"(?:[eE](?P<power>[-+]?\d{{1,9}}))?"
        rf"(?(sign)|(?P<trailing>-)?)(?:{_SPACE}?(?:(?P<percent>%)|[{_CURRENCIES}]))?(?(open)\))",
        re.ASCII,
    )


def is_number(text: str) -> bool:
    if not text or text[0].isalpha():
        return False
    if len(text) < MAX_DIGITS and text.isascii() and text.replace(".", "", 1).isdecimal():
        return True
    return any(_match(text, point) for point in _POINTS)


def _match(text: str, point: str) -> re.Match[str] | None:
    if len(text) > 3 * MAX_DIGITS:
        return None
    return _pattern(point).fullmatch(text if text.isascii() else text.translate(_FULL_WIDTH))


def is_nonzero(text: str) -> bool:
    """The text must be a number."""
    return any(c.isdecimal() and int(c) for c in text.lower().partition("e")[0])


def is_missing_word(text: str) -> bool:
    return text.lower() in MISSING


def fault_of(text: str) -> str:
    """Complete "it is ..." for a text that `read_numerals` did not accept."""
    try:
        if not Decimal(text).is_finite():
            return "not a finite number"
    except InvalidOperation:
        pass
    if not is_number(text):
        return "not a number"
    if all(_decimal(text, point) is None for point in _POINTS):
        return f"outside the limits of {MAX_DIGITS} digits, 1e{EXPONENTS[0]} and 1e{EXPONENTS.stop}"
    return "written with another decimal mark than the other weights"


@dataclass(frozen=True)
class Numerals:
    """Text i is the number `digits[i] / 10**places[i]`, if it is `valid`."""

    digits: Integers
    places: NDArray[np.int32]
    valid: Mask

    def exact(self, used: Mask) -> Weights:
        """Return the numbers, with 0 for those that are not valid or not `used`."""
        kept = used & self.valid
        digits, places = np.where(kept, self.digits, 0), self.places[kept]
        fewest, most = (int(places.min()), int(places.max())) if len(places) else (0, 0)
        if fewest < most:
            digits = widened(digits, 10 ** (most - fewest))
            powers = np.array([10**k for k in range(most - fewest + 1)], digits.dtype)
            digits[kept] *= powers[most - places]
        return Weights(digits, Fraction(10) ** -most)


def read_numerals(texts: Texts, point: str) -> Numerals:
    digits: Integers
    digits, places = _fields.plain_decimals(*texts.arrays, ord(point))
    valid = places >= 0
    others = np.flatnonzero(~valid)
    for i, text in zip(others.tolist(), texts.pick(others).tolist(), strict=True):
        if number := _decimal(text, point):
            if abs(number[0]) >= 2**62:
                digits = digits.astype(object, copy=False)
            (digits[i], places[i]), valid[i] = number, True
    return Numerals(digits, places, valid)


def approximately(texts: list[str]) -> NDArray[np.float64]:
    """Read numbers well enough to compare sums. Any other text is 0."""
    numerals = read_numerals(Texts.of(texts), ".")
    if any("," in text for text in texts):
        other = read_numerals(Texts.of(texts), ",")
        numerals = other if other.valid.sum() > numerals.valid.sum() else numerals
    digits = np.clip(numerals.digits, -(10**18), 10**18).astype(np.float64)
    return np.where(numerals.valid, digits / 10.0 ** np.clip(numerals.places, -100, 100), 0)


def whole_numbers(texts: Texts) -> NDArray[np.int64]:
    """Read texts of digits alone. Any other gives a negative number."""
    digits, places = _fields.plain_decimals(*texts.arrays, 0)
    return np.where(places == 0, digits, -1)


def _decimal(text: str, point: str) -> tuple[int, int] | None:
    found = _match(text, point)
    if not found:
        return None
    part = found["part"] or ""
    figures = (re.sub("[^0-9]", "", found["whole"]) + part).lstrip("0")
    places = len(part) - int(found["power"] or 0) + (2 if found["percent"] else 0)
    if not figures:
        return 0, 0
    if len(figures) > MAX_DIGITS or len(figures) - places - 1 not in EXPONENTS:
        return None
    negative = found["open"] or found["late"] or found["trailing"] or found["sign"] in ("-", "−")
    return -int(figures) if negative else int(figures), places
