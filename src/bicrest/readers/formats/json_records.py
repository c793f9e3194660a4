"""JSON Lines and JSON arrays, a record at a time.

The standard library parses each record, since it can hand over a number as it was written.
"""

import ast
import json
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from bicrest.model.errors import InputError
from bicrest.readers.source import decoding
from bicrest.readers.table.table import Origin

_SPACE = re.compile(r"[\s\x1e\x1a\ufeff]*+")
_ARRAY_OF_RECORDS = re.compile(r"\[\s*[\[{\]]")
_PYTHON = re.compile(r"\{u?'")
_DECODER, _ANY_EXPONENT = (
    json.JSONDecoder(
        parse_float=parse_float,
        parse_int=str,
        parse_constant=lambda word: None if word == "NaN" else word,
        strict=False,
    )
    for parse_float in (Decimal, str)
)
_CHOICES = "Save it as JSON Lines, with one edge on each line."


class Records:
    """Iterates over each record's place and value. `size` counts the characters taken so far."""

    def __init__(self, pieces: Iterator[str], origin: Origin) -> None:
        self._pieces, self._origin = pieces, origin
        self._text, self._at, self._line, self._counted = "", 0, 1, 0
        self._before = 0

    @property
    def size(self) -> int:
        return self._before + self._at

    def __iter__(self) -> Iterator[tuple[int, Any]]:
        self._next()
        while not self._text[self._at + 1 :].strip() and self._more():
            self._check_length(len(self._text))
        if not _ARRAY_OF_RECORDS.match(self._text, self._at):
            tried = -1
            while self._next():
                if tried < self._before + len(self._text):
                    tried = self._before + len(self._text)
                    yield from self._whole_lines()
                else:
                    yield self._line_here(), self._value()
            return
        self._origin.unit = "record"
        number = 0
        while self._next():  # arrays may have been joined end to end
            self._expect("[")
            while self._next() != "]":
                number += 1
                yield number, self._value()
                if self._next() != "]":
                    self._expect(",")
            self._at += 1

    def _whole_lines(self) -> Iterator[tuple[int, Any]]:
        """Take the lines at hand for as long as each is one record, at half the usual cost."""
        lines = self._text[self._at :].split("\n")[:-1]
        for number, line in enumerate(lines, self._line_here()):
            try:
                value, end = _DECODER.raw_decode(line)
            except (ValueError, ArithmeticError, RecursionError):
                return
            if end > decoding.MAX_LINE or (end < len(line) and line[end:].strip()):
                return
            self._at += len(line) + 1
            yield number, value

    def _next(self) -> str:
        """Move to the next character that counts, and return it. It is empty at the end."""
        while True:
            self._at = _SPACE.match(self._text, self._at).end()  # type: ignore[union-attr]
            if self._at + 1 < len(self._text) or not self._more():
                return self._text[self._at : self._at + 1]

    def _more(self) -> bool:
        piece = next(self._pieces, None)
        if piece is not None:
            self._line_here()
            self._before += self._at
            self._text, self._at, self._counted = self._text[self._at :] + piece, 0, 0
        return piece is not None

    def _line_here(self) -> int:
        self._line += self._text.count("\n", self._counted, self._at)
        self._counted = self._at
        return self._line

    def _expect(self, mark: str) -> None:
        if self._next() != mark:
            raise self._fault(self._at, f"Expecting '{mark}'")
        self._at += 1

    def _value(self, decoder: json.JSONDecoder = _DECODER) -> Any:
        while True:
            try:
                value, end = decoder.raw_decode(self._text, self._at)
            except RecursionError:
                raise self._fault(self._at, "Too deeply nested") from None
            except ArithmeticError:  # a number out of all range, which is refused if it is used
                return self._value(_ANY_EXPONENT)
            except json.JSONDecodeError as error:
                if _PYTHON.match(self._text, self._at) and (found := self._python_value()):
                    return found
                # A record that the end of a piece cuts fails near that end, or in an open string.
                cut = error.pos > len(self._text) - 16 or error.msg.startswith("Unterminated")
                if cut:
                    self._check_length(len(self._text))
                if not cut or not self._more():
                    raise self._fault(error.pos, error.msg) from None
            else:
                self._check_length(end)
                self._at = end
                return value

    def _python_value(self) -> Any:
        """Some review data is printed by Python, with single quotes. Nothing in it is run."""
        while (end := self._text.find("\n", self._at)) < 0:
            self._check_length(len(self._text))
            if not self._more():
                end = len(self._text)
                break
        self._check_length(end)
        try:
            value = ast.literal_eval(self._text[self._at : end].strip())
        except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
            raise self._fault(self._at, "Expecting double quotes") from None
        self._at = end
        return value

    def _check_length(self, end: int) -> None:
        if end - self._at > decoding.MAX_LINE:
            raise InputError(
                f"{self._origin.name}, line {self._line_here()}: a record is longer than the limit "
                f"of {decoding.MAX_LINE >> 20} MiB. {_CHOICES}"
            )

    def _fault(self, at: int, cause: str) -> InputError:
        line = self._line_here() + self._text.count("\n", self._at, at)
        cause = cause.removesuffix(" at").removesuffix(" starting")
        return InputError(
            f"{self._origin.name}, line {line}: the JSON is cut off or damaged ({cause}). "
            "Mend it, or fetch it again."
        )
