"""Find the columns that a condition and the SPECs need in one table."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from bicrest.model.errors import InputError, listing, shown
from bicrest.model.query import LAYERS
from bicrest.readers.options import Options
from bicrest.readers.table.table import Table, folded


@dataclass(frozen=True)
class Bound:
    """An expression, the position of each column that it names, and the names that mean ids."""

    text: str
    columns: dict[str, int]
    ids: frozenset[str]


@dataclass(frozen=True)
class Plan:
    """`values` are the columns to keep for weights and names, by the names that ask for them.

    `computed` holds those of `Options.values` that are no title, but an expression.
    """

    values: dict[str, int] = field(default_factory=dict)
    computed: dict[str, Bound] = field(default_factory=dict)
    condition: Bound | None = None

    @classmethod
    def of(cls, table: Table, options: Options, ids: Sequence[int]) -> "Plan":
        """Only the table's titles are looked at. `ids` are its upper and its lower column."""
        values: dict[str, int] = {}
        computed = {}
        for text in options.values:
            if text in options.formulas and not table.find(text):
                computed[text] = _formula(text, table, ids)
                values |= computed[text].columns
            elif text not in options.mentioned:
                values[text] = _position(text, table, ids)
        condition = None if options.where is None else bound(options.where, table, ids)
        return cls(values, computed, condition)


def with_expressions(options: Options, where: object, weights: Sequence[str]) -> Options:
    """Add the condition, and the arguments of the weight SPECs, which are among the `values`."""
    if where is not None:
        if not isinstance(where, str) or not where.strip():
            raise InputError(f"where takes a condition such as 'price > 0', not {shown(where)}.")
        check(where)  # before a load that may be long
    formulas = frozenset(text for text in weights if not re.fullmatch(r"\w+", text))
    if where is None and not formulas:
        return options
    from bicrest.readers.expressions.tokens import names_in

    texts = [*(text for text in weights if text in formulas), where or ""]
    values = dict.fromkeys([*options.values, *(name for t in texts for name in names_in(t))])
    mentioned = frozenset(values) - set(options.values)
    return replace(
        options, values=tuple(values), where=where, formulas=formulas, mentioned=mentioned
    )


def check(text: str) -> list[str]:
    """Refuse what is not an expression on one row, and return the names of its columns."""
    from bicrest.readers.expressions.tokens import mistake
    from bicrest.readers.expressions.tree import parse

    if not (names := parse(text).columns):
        raise mistake(text, "it names no column. A title goes bare, or in double quotes.")
    return names


def bound(text: str, table: Table, ids: Sequence[int]) -> Bound:
    from bicrest.readers.expressions.tokens import mistake

    names = check(text)
    try:
        columns = {name: _position(name, table, ids) for name in names}
    except InputError as error:
        advice = " A text goes in single quotes." if re.search(r"[=<>(]|(?i:like)", text) else ""
        raise mistake(text, f"{error}{advice}") from None
    return Bound(text, columns, frozenset(name for name, k in columns.items() if k in ids))


def _formula(text: str, table: Table, ids: Sequence[int]) -> Bound:
    try:
        return bound(text, table, ids)
    except InputError:
        if re.search(r"[*/+<>=\"]", text) or not _close_titles(text, table, 0.8):
            raise
    raise _no_column(text, table)


def _position(name: str, table: Table, ids: Sequence[int]) -> int:
    """A title wins over `upper` and `lower`, which mean the ids, and over `column3`."""
    if not table.find(name):
        if folded(name) in LAYERS:
            return ids[LAYERS.index(folded(name))]
        numbered = re.fullmatch("(?:column)?([0-9]{1,9})", folded(name))
        if not numbered or not table.width:
            raise _no_column(name, table)
        name = numbered[1]
    return table.column(name)


def _no_column(name: str, table: Table) -> InputError:
    start = f"{table.origin.name} has no column {shown(name)}."
    if not table.header and not table.width:
        return InputError(f"{start} It holds no values, only the ids upper and lower.")
    if not table.header:
        return InputError(
            f"{start} It has no header, so give a number, as in sum:3 or column3 > 0, "
            "or use --header."
        )
    close = " or ".join(map(shown, _close_titles(name, table, 0.6)))
    guess = close and f" Did you mean {close}?"
    return InputError(f"{start}{guess} Its columns are {listing(table.header, 30)}.")


def _close_titles(name: str, table: Table, likeness: float) -> list[str]:
    titles = {folded(title): title for title in (table.header or [])[:10_000] if title}
    return [titles[k] for k in difflib.get_close_matches(folded(name), titles, 3, likeness)]
