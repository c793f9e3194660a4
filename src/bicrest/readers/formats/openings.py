"""How the formats other than tables begin, so that their readers are imported only for them."""

import re

# `[1, 2],x` and `["a"];x` are rows of a table, and `[a]` is no JSON.
_JSON = re.compile(
    r"""\s*(\x1e?\{\s*("(?:[^"\\]|\\.)*"\s*:|u?'[^']*'\s*:|\})|\[\s*[\[{]"""
    r"""|\[\s*["\d][^\n]*\][ \t\r]*(\n|$)|\[\s*\]\s*$)"""
)
_PROLOGUE = r"(?s)\s*+(?:(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*+>)\s*+)*+"
_XML = re.compile(rf"{_PROLOGUE}<(?:!DOCTYPE\s+)?(?:\w+:)?(graphml|gexf)\b")
_GML = re.compile(
    r'\s*+(?:(?:#.*+|(?!graph\b)[A-Za-z]\w*+\s++(?:"[^"]*+"|[\d.]++))\s++)*+graph\s*\['
)
_MATRIX_MARKET = re.compile(r"%%?\s*MatrixMarket", re.IGNORECASE)
KONECT = re.compile(r"%\s*(bip|sym|asym)\b")
_PAJEK = re.compile(r"\*(vertices\s+\d|network\b)", re.IGNORECASE)


def text_format(lines: list[str]) -> str:
    if _MATRIX_MARKET.match(lines[0].strip()):
        return "matrix-market"
    if KONECT.match(lines[0].strip()):
        return "konect"
    first = next((line for line in map(str.strip, lines) if line[:1] not in ("", "%", "#")), "")
    return "pajek" if _PAJEK.match(first) else "table"


def opens_json(head: str) -> bool:
    return bool(_JSON.match(head))


def graph_format(head: str) -> str | None:
    if found := _XML.match(head):
        return found[1]
    return "gml" if _GML.match(head) else None
