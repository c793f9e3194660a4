"""Read the body of a text table, block by block, each with the fastest reader that is safe.

Polars takes a large block once a pattern has shown that every line is a whole, well-quoted row.
Other blocks go through `records`, which can tell what is wrong and on which line. Neither can
split at runs of spaces, so a kernel does that.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from bicrest.model.errors import InputError, counted, shown
from bicrest.model.texts import LARGE, Texts
from bicrest.readers.options import DELIMITERS, SPACES
from bicrest.readers.source import stray_bytes
from bicrest.readers.source.decoding import BLOCK, MAX_LINE, Block, Text
from bicrest.readers.table import _fields
from bicrest.readers.table.quoting import (
    BLANKS,
    WIDE_SPACES,
    Unclosed,
    is_spaced,
    loosely_split,
    records,
)
from bicrest.readers.table.table import Batch, Origin, RowCount

POLARS_FROM = 1 << 20  # bytes in a file; less is read before Polars would have been imported
_POLARS_WIDTH = 1000
_NOT_UTF8 = f"it is not UTF-8. {stray_bytes.CHOOSE_ENCODING}"
_COMMENT = re.compile(r"[#%]+(\s|$)")


@dataclass
class Body:
    """The rows of `text` after its first `skip` lines.

    With `loose`, rows may have any number of fields, and any line that starts with # or % is a
    comment. Otherwise such a line is a row if it can be one, since `#7` is an id. With
    `open_ended`, a row may have more fields than the table.
    """

    text: Text
    origin: Origin
    skip: int
    delimiter: str
    width: int
    loose: bool = False
    open_ended: bool = False
    _comments: RowCount = field(default_factory=RowCount)
    _short: RowCount = field(default_factory=RowCount)
    _spanning: RowCount = field(default_factory=RowCount)
    _stray: RowCount = field(default_factory=RowCount)
    _binary: RowCount = field(default_factory=RowCount)
    _unfinished: Block | None = None  # the lines of a record whose quote is still open
    _splintered: dict[int, str] = field(default_factory=dict)

    def batches(self, columns: Sequence[int]) -> Iterator[Batch]:
        for block in self.text.unsettled_blocks(self.skip):
            if held := self._unfinished:
                block, self._unfinished = held.followed_by(block), None
            self._splintered = self._splintered_lines(block) if block.doubtful else {}
            self._binary.add([n for n, fault in self._splintered.items() if fault != _NOT_UTF8])
            if is_spaced(self.delimiter) and b'"' not in block.data:
                batch = self._by_kernel(block, columns)
            else:
                batch = self._by_polars(block, columns) or self._by_records(block, columns)
            yield self._settled(block, batch)
        while held := self._unfinished:
            self._unfinished = None
            yield self._settled(held, self._by_records(held, columns, last=True))
        self._comments.report(self.origin, "skipped {rows} of comment", self._comment_advice())
        self._short.report(self.origin, "took the missing last fields of {rows} as empty")
        self._spanning.report(self.origin, "a quoted value runs over several lines in {rows}")
        self._stray.report(self.origin, "took stray quotes as plain text in {rows}")
        self._binary.report(
            self.origin, "passed over control characters in unused columns of {rows}"
        )
        self.origin.notes += self.text.notes
        self.origin.facts.setdefault("encoding", self.text.encoding or "utf-8")

    def _comment_advice(self) -> str:
        if self.origin.facts.get("format") != "table":
            return ""
        return "If such a line names the rows below it, put that id on each of them."

    def _settled(self, block: Block, batch: Batch) -> Batch:
        batch = Batch(batch.lines, self.text.settled(block, batch.lines, batch.columns))
        return trimmed(batch) if block.doubtful else batch

    def _splintered_lines(self, block: Block) -> dict[int, str]:
        """Find the lines whose stray bytes may have made or cost them a field, with the fault.

        In Shift-JIS, GBK and Big5 the second byte of a character may be that of a pipe.
        """
        signs = stray_bytes.NUL
        if self.delimiter[0] > "?":
            signs += f"|{stray_bytes.MARK.pattern}{re.escape(self.delimiter[0])}"
        elif signs.encode() not in block.data:
            return {}
        damaged = re.compile(signs).search
        lines = enumerate(block.lines(), block.line)
        return {
            number: stray_bytes.BINARY if stray_bytes.NUL in line else _NOT_UTF8
            for number, line in lines
            if damaged(line)
        }

    def _by_kernel(self, block: Block, columns: Sequence[int]) -> Batch:
        data = np.frombuffer(block.data, np.uint8)
        wanted = list(dict.fromkeys([0, *columns]))
        slots = np.full(max(wanted) + 1, -1, np.int32)
        slots[wanted] = np.arange(len(wanted))
        starts, ends, widths = _fields.split_at_spaces(
            data, block.height, slots, len(wanted), self.delimiter == WIDE_SPACES
        )
        fields = [Texts(data, *spans) for spans in zip(starts, ends, strict=True)]
        lines = np.arange(block.line, block.line + len(widths))
        if b"#" in block.data or b"%" in block.data:
            for k in np.flatnonzero(np.isin(data[starts[0]], list(b"#%")) & (widths > 0)).tolist():
                if self._is_comment(fields[0][k], int(widths[k])):
                    self._comments.add([block.line + k])
                    widths[k] = 0
        odd = np.flatnonzero((widths != self.width) & (widths > 0))
        if self.loose:  # only a lone field, or the end of the file, can then be at fault
            odd = odd[(widths[odd] == 1) | (odd == len(widths) - 1)]
        for k in odd.tolist():
            self._check_width(block.line + k, int(widths[k]), fields[0][k], block.cut)
        batch = Batch(lines, [fields[slots[column]] for column in columns])
        if not block.data.isascii():
            trimmed(batch)
        return batch if widths.all() else batch.pick(widths > 0)

    def _by_polars(self, block: Block, columns: Sequence[int]) -> Batch | None:
        small = len(block.data) < POLARS_FROM and block.line < LARGE
        if small or not 1 < self.width <= _POLARS_WIDTH:
            return None
        data, delimiter = block.data, self.delimiter
        if len(delimiter.encode()) > 1 and b'"' not in data and b"\t" not in data:
            data, delimiter = data.replace(delimiter.encode(), b"\t"), "\t"
        if is_spaced(self.delimiter) or len(delimiter.encode()) > 1:
            return None
        from bicrest.readers.table.polars_texts import parsed

        texts = parsed(data, delimiter, (block.height, self.width), columns)
        if texts is None:
            return None
        return trimmed(Batch(np.arange(block.line, block.line + len(texts[0])), texts))

    def _by_records(self, block: Block, columns: Sequence[int], *, last: bool = False) -> Batch:
        lines, kept = block.lines(), []
        numbers: list[int] = []
        for index, fields in self._records(block, lines, last):
            line = block.line + index
            joined = "".join(fields)
            if not joined.strip(BLANKS):
                continue
            odd = "\n" in joined or (len(fields) < self.width and '"' in lines[index])
            if odd and (count := self._swallowed(lines, index, fields)):
                for number, row in self._despite_quotes(block, lines, range(index, index + count)):
                    numbers.append(number)
                    kept.append(self._fitted(number, row, block.cut))
                continue
            if lines[index].startswith(("#", "%")) and self._is_comment(fields[0], len(fields)):
                self._comments.add([line])
                continue
            if odd and "\n" in joined:
                self._spanning.add([line])
            numbers.append(line)
            kept.append(
                fields if len(fields) == self.width else self._fitted(line, fields, block.cut)
            )
        texts = [Texts.of([fields[column] for fields in kept]) for column in columns]
        return trimmed(Batch(np.array(numbers, np.int64), texts))

    def _fitted(self, line: int, fields: list[str], cut: bool) -> list[str]:
        while len(fields) > self.width and not fields[-1].strip(BLANKS):
            fields.pop()
        self._check_width(line, len(fields), fields[0], cut)
        return fields + [""] * (self.width - len(fields))

    def _records(
        self, block: Block, lines: list[str], last: bool
    ) -> Iterator[tuple[int, list[str]]]:
        try:
            yield from records(lines, self.delimiter)
        except Unclosed as unclosed:
            index = unclosed.index
            if last or len(block.data) > MAX_LINE + BLOCK:
                if self.delimiter != "\t" or not last:  # where quotes are commonly plain text
                    raise self.origin.error(
                        block.line + index,
                        "a quote opens and never closes, so the file may be cut off. "
                        "Close the quote, or fetch the file again.",
                    ) from None
                yield index, loosely_split(lines[index], self.delimiter)
                index += 1
            if index < len(lines):
                data = "".join(line + "\n" for line in lines[index:]).encode()
                self._unfinished = replace(
                    block, line=block.line + index, data=data, height=len(lines) - index
                )

    def _swallowed(self, lines: list[str], index: int, fields: list[str]) -> int:
        """Count the lines of a record that are whole rows, which two stray quotes ran together."""
        mark, joined = self.delimiter, "".join(fields)
        if mark not in joined or is_spaced(mark):
            return 0
        span = lines[index : index + 1 + joined.count("\n")]
        whole = [len(loosely_split(line, mark)) == self.width for line in span if line]
        if len(span) == 1:
            stray = mark == "\t" and len(fields) < self.width == lines[index].count(mark) + 1
        elif mark == "\t":
            stray = whole[0] and 2 * sum(whole) > len(whole)
        else:  # an address may have a comma on each line, but then a space follows it
            stray = all(whole) and len(whole) + self.width > 4 and f"{mark} " not in joined
        return len(span) if stray else 0

    def _despite_quotes(
        self, block: Block, lines: list[str], span: range
    ) -> Iterator[tuple[int, list[str]]]:
        """Yield each line's number and fields. Only between tabs is a quote commonly plain text."""
        if self.delimiter != "\t":
            raise self.origin.error(
                block.line + span[0],
                f"a quote opens here and closes on line {block.line + span[-1]}, though each line "
                'looks like a row. Write a quote that is part of a value twice, as in "12"" disc".',
            )
        self._stray.add([block.line + index for index in span])
        for index in span:
            if (line := lines[index]).strip(BLANKS):
                fields = loosely_split(line, "\t") if len(span) > 1 else line.split("\t")
                yield block.line + index, fields

    def _is_comment(self, first: str, width: int) -> bool:
        if self.loose or (width == 1 and self.width > 1):
            return True
        return bool(_COMMENT.match(first)) and (is_spaced(self.delimiter) or width != self.width)

    def _check_width(self, line: int, width: int, first: str, cut: bool) -> None:
        """Refuse a row whose fields cannot be told apart with confidence."""
        if width != self.width and line in self._splintered:
            raise self.origin.error(line, self._splintered[line])
        found = f"it has {counted(width, 'field')} where the table has {self.width}"
        if width < min(self.width, 2 if self.loose else self.width) and cut:
            raise self.origin.error(
                line,
                f"{found}, and no line end, so the file seems cut off. Mend or fetch it again.",
            )
        if width == 1 < self.width and (other := self._other_delimiter(first)):
            raise self.origin.error(
                line,
                f"{shown(first)} is split by {other}, unlike the lines above. "
                "Use one delimiter throughout, or choose with --delimiter.",
            )
        if self.loose or width == self.width or (self.open_ended and width > self.width):
            return
        if is_spaced(self.delimiter) and (width > 1 or self.width > 2):
            raise self._misfit(line, found, width)
        if width > self.width:
            raise self._misfit(line, found, width)
        if width > 1:
            self._short.add([line])

    def _other_delimiter(self, line: str) -> str | None:
        for name, mark in DELIMITERS.items():
            fields = line.split() if mark == SPACES else line.split(mark)
            fits = len(fields) == self.width and mark != self.delimiter
            if fits and (mark != SPACES or self.delimiter == "\t" or fields[0].isdecimal()):
                return name
        return None

    def _misfit(self, line: int, found: str, width: int) -> InputError:
        mark = "a space" if is_spaced(self.delimiter) else shown(self.delimiter)
        remedy = f"If a value holds {mark}, put quotes round it"
        if width < self.width:
            remedy = 'If a value is missing, write "" in its place'
        elif self.origin.facts.get("header"):
            remedy += "; if a column lacks a title, add one"
        return self.origin.error(
            line,
            f"{found}. {remedy}. If something else parts the columns, give --delimiter. "
            "If each row lists neighbours, use --input-format lists or baskets.",
        )


def trimmed(batch: Batch) -> Batch:
    for column in batch.columns:
        _fields.trim(*column.arrays)
    return batch
