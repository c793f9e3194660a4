"""Answers go to standard output or a file; notes, errors and progress go to standard error."""

import os
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from textwrap import TextWrapper
from typing import TYPE_CHECKING, TypeVar

import click

from bicrest.cli.inputs import Source
from bicrest.model.errors import InputError
from bicrest.output.exports import form_of
from bicrest.output.files import check_target, write_text
from bicrest.output.progress import status_line
from bicrest.output.text import inert
from bicrest.output.wording import AS_PUBLISHED

if TYPE_CHECKING:
    from rich.text import Text

    from bicrest.model.graph import Graph
    from bicrest.output.grid import Sweep
    from bicrest.output.result import Result

Answer = TypeVar("Answer", "Result", "Sweep")

_WIDEST = 120
_BINARY = (".xlsx", ".xls", ".ods", ".pdf", ".png", ".gz", ".zip")


def tell(label: str, message: str, colour: str | None = None) -> None:
    """Print to standard error, wrapped for a person and on one line for a log."""
    lines = f"{label}: {inert(message, keep=chr(10))}".split("\n")
    if sys.stderr.isatty():
        wrapper = TextWrapper(_width(), "", "  ", break_long_words=False, break_on_hyphens=False)
        lines = list(map(wrapper.fill, lines))
    rest = "\n".join(lines)[len(label) + 1 :]
    click.echo(click.style(f"{label}:", colour, bold=True) + rest, err=True)


def tell_notes(notes: Iterable[str]) -> None:
    for note in notes:
        tell("Note", note)


def working(text: str) -> AbstractContextManager[Callable[[str], None]]:
    return status_line(text, shown=sys.stderr.isatty())


def load(source: Source) -> "tuple[Graph, float]":
    """Read the graph, tell what loading noticed, and return the seconds that it took too."""
    start = time.perf_counter()
    with working("Reading") as show:
        graph = source.load(show)
    tell_notes(graph.notes)
    return graph, time.perf_counter() - start


def print_data(pieces: Iterable[str]) -> None:
    """JSON and CSV are UTF-8, whatever the locale."""
    with _standard_output():
        sys.stdout.flush()
        for piece in pieces:
            sys.stdout.buffer.write(piece.encode())


def print_lines(lines: Iterable["Text | str"]) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    with _standard_output():
        for line in lines:
            text = line if isinstance(line, str) else _styled(line)
            sys.stdout.write(text.encode(encoding, "replace").decode(encoding) + "\n")


def _styled(line: "Text") -> str:
    if not sys.stdout.isatty():
        return line.plain
    from rich import get_console

    with get_console().capture() as capture:
        get_console().print(line, end="", soft_wrap=True)
    return capture.get()


@contextmanager
def _standard_output() -> Iterator[None]:
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        # Otherwise Python would try the rest again as it exits, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"Cannot write to standard output: {error.strerror}.") from None


def _width() -> int:
    return min(shutil.get_terminal_size().columns, _WIDEST) if sys.stdout.isatty() else 80


def checked_output(
    path: str | None, inputs: Sequence[Path], unfit: tuple[str, ...], choices: str
) -> str | None:
    """Return None for standard output. A file must not be named as a format that it is not in."""
    if path is None or path == "-":
        return None
    if not path:
        raise InputError("--output and --report each need a file name.")
    check_target(path, inputs)
    if (suffix := Path(path).suffix.lower()) in _BINARY + unfit:
        raise InputError(f"Cannot write {path}: this output is never {suffix}. Use {choices}.")
    return path


@dataclass(frozen=True)
class Destination:
    """Where an answer goes, and in which form."""

    form: str
    output: str | None
    report: str | None

    @classmethod
    def checked(
        cls, form: str | None, output: str | None, report: str | None, inputs: Sequence[Path]
    ) -> "Destination":
        """Refuse a bad path now, before any work is done."""
        if report == "-":
            raise InputError("Reports need a file name, as in --report best.html.")
        output = checked_output(output, inputs, (".parquet",), ".csv, .json, .html or .txt")
        report = checked_output(report, inputs, (".parquet",), ".html")
        if output and report and Path(output).resolve() == Path(report).resolve():
            raise InputError("--output and --report name the same file. Give each its own.")
        return cls(form or (output and form_of(output)) or "table", output, report)

    def deliver(self, answer: Answer, load_seconds: float) -> None:
        """Write the answer, then its notes. An interrupted one ends the command with status 130."""
        answer = replace(answer, seconds=answer.seconds._replace(load=round(load_seconds, 4)))
        if self.output is not None:
            with working(f"Writing {self.output}"):
                is_table = self.form == "table"
                write_text(self.output, [f"{answer}\n"] if is_table else answer._pieces(self.form))
        elif self.form == "table":
            print_lines(answer._lines(width=_width()))
        else:
            print_data(answer._pieces(self.form))
        if self.report is not None:
            with working(f"Writing {self.report}"):
                write_text(self.report, answer._pieces("html"))
        for note in answer.notes:
            if note not in answer._graph.notes:
                tell(*(("Warning", note, "yellow") if note == AS_PUBLISHED else ("Note", note)))
        if self.output is not None or self.form == "csv":  # the closing line is out of sight
            tell(*answer._verdict().split(": ", 1))
        if answer.status == "interrupted":
            raise KeyboardInterrupt
