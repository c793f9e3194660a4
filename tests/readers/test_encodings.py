"""Odd bytes are harmless in a column that is not used, and never misread in one that is."""

import io
import random

import networkx as nx
import pytest
from small_shop import text

from bicrest.readers.source import decoding, stray_bytes
from bicrest.readers.table import delimited

ODD = {
    "NUL": b"a\0b",
    "padding": b"ab" + bytes(40),
    "Shift-JIS": "田中さん".encode("cp932"),
    "Cyrillic": "Привет".encode("cp1251"),
    "undefined": b"\x81",
    "cut UTF-8": "日本".encode()[:-1],
    "Western": b"caf\xe9",
    "UTF-8": "café".encode(),
}
ZOE = [("Zoë", "x"), ("Zoë", "y"), ("bob", "x")]


def with_note(note, encoding="utf-8", mark=b","):
    rows = [(upper.encode(encoding), note, lower.encode()) for upper, lower in ZOE]
    return b"".join(mark.join(row) + b"\n" for row in [(b"user", b"note", b"item"), *rows])


@pytest.mark.parametrize("odd", ODD)
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("way", ["records", "polars", "spaces", "small blocks"])
def test_odd_bytes_in_an_unused_column(read, monkeypatch, odd, encoding, way):
    monkeypatch.setattr(delimited, "POLARS_FROM", 0 if way == "polars" else 1 << 20)
    monkeypatch.setattr(decoding, "BLOCK", 19 if way == "small blocks" else 1 << 20)
    content = with_note(ODD[odd], encoding, b" " if way == "spaces" else b",")
    assert list(read(content, lower="item").edges()) == ZOE


@pytest.mark.parametrize("odd", sorted(ODD.keys() - {"UTF-8"}))
def test_odd_bytes_in_a_used_column(refusal, odd):
    assert "line 2" in refusal(with_note(ODD[odd]))
    assert "line 2" in refusal(b'{"u": "a", "i": "x"}\n{"u": "b", "i": "%s"}\n' % ODD[odd])


def test_a_bare_carriage_return_splinters_no_row(read, refusal):
    content = b"user,note,item\na,x\ry,k\nb,z,k\nc,z,k\rd,z,k\n"
    assert read(content, lower="item").upper_ids() == ["a", "b", "c", "d"]
    assert "line 2" in refusal(content)


@pytest.mark.parametrize(
    "content",
    [
        b"u,i,n\na,x,he" + bytes(30) + b"lo\nb,x,1\n",
        b"u,i,n\na,x," + bytes(512) + b"\nb,x,1\n",
        b"u,i,n\na,x,1\nb,x,1\n" + bytes(30),
        b"u,i,n,m\na,x,1\0\0\0\nb,x,1,2\n",
        b'{"u": "a", "i": "x", "n": "he' + bytes(30) + b'lo"}\n',
        random.Random(0).randbytes(3000),
    ],
    ids=range(6),
)
def test_nuls_that_may_stand_for_lost_rows(refusal, content):
    assert "binary data" in refusal(content)


def test_a_nul_on_each_line_is_no_utf16(read):
    assert read(b"u,i,n\n" + b"a,x,12\0\n" * 30).edge_count == 1


def test_a_named_encoding_forgives_unused_columns_alone(read, refusal):
    content = "user\titem\tnote\na\tx\tcut\ud83d\nb\tx\t\n".encode("utf-16", "surrogatepass")
    assert read(content).edge_count == 2
    assert "line 2: it is not utf-16" in refusal(content, lower="note")


@pytest.mark.parametrize("odd", ODD)
def test_odd_bytes_in_unused_parts_of_other_formats(read, write, odd):
    line = b'{"u": "a", "i": "x", "note": "%s", "n": 1e99999999999999999999}\n' % ODD[odd]
    assert list(read(line).edges()) == [("a", "x")]
    assert read(b"%% bip\n%% %s\n1 1\n" % ODD[odd]).edge_count == 1
    pajek = b'%%%s\n*Vertices 2 1\n*Edges\n1 2 1 l "%s"\n' % (ODD[odd], ODD[odd])
    assert read(pajek).edge_count == 1
    weights = write(b"user,note,weight\na,%s,3\n" % ODD[odd], "w.csv")
    assert read("user,item\na,x\n", upper_weights=f"{weights}:weight").upper_weights() == {"a": 3}


@pytest.mark.parametrize("odd", [b"\x1b", b"&#27;", b"\0", b"caf\xe9"])
@pytest.mark.parametrize("save", [nx.write_graphml, nx.write_gexf])
def test_odd_bytes_in_a_graph_file(read, refusal, odd, save):
    graph, file = nx.Graph([("ann", "x")]), io.BytesIO()
    graph.add_nodes_from([("ann", {"bipartite": 0, "bio": "ODD"}), ("x", {"bipartite": 1})])
    save(graph, file)
    assert list(read(file.getvalue().replace(b"ODD", odd)).edges()) == [("ann", "x")]
    assert "line" in refusal(file.getvalue().replace(b"ann", odd))


@pytest.mark.parametrize(
    ("encoding", "ids"),
    [
        ("cp932", ["田中", "山田"]),
        ("cp932", ["ポテト"]),
        ("cp932", ["茶", "米"]),
        ("cp932", ["u1", "Tシャツ"]),
        ("gb18030", ["王", "李", "张"]),
        ("cp950", ["王小明", "張三"]),
        ("cp949", ["김", "이수"]),
        ("euc_jp", ["田中", "林"]),
        ("cp1251", ["Иван"]),
    ],
)
def test_another_code_page_is_refused_and_named(read, refusal, encoding, ids):
    content = text([("user", "item"), *((label, 1) for label in ids)]).encode(encoding)
    assert any(f"'{label}' in {encoding}" in refusal(content) for label in ids)
    assert read(content, encoding=encoding).upper_ids() == ids


@pytest.mark.parametrize(
    "ids",
    [
        ["Müller", "él", "år"],
        ["£5", "€€", "°C", "µg"],
        ["“A”", "O\u2019Brien", "l\u2019été"],
        ["Šárka", "Žižek", "Œuvre"],
        ["«\xa0café\xa0»", "préférée", "Gruß“"],
        ["São João", "Conceição", "Þórður"],
    ],
)
def test_western_text_stays_western(read, ids):
    content = text([("user", "item"), *((label, 1) for label in ids)]).encode("cp1252")
    assert read(content).upper_ids() == ids


def test_titles_need_an_encoding_only_where_they_are_used(read, refusal):
    edges = "顧客,商品\n1,2\n1,3\n".encode("cp932")
    assert read(edges).edge_count == 2
    assert "in cp932" in refusal(edges, upper="顧客")
    assert "in cp932" in refusal(",商品,田中,山田\na,1,0,1\nb,0,1,1\n".encode("cp932"))
    assert "--encoding" in refusal("u|i|note\n1|2|ポテト\n2|2|x\n".encode("cp932"))


def test_a_damaged_letter_among_utf8(refusal):
    assert "it is UTF-8, and" in refusal(b"user,item\nZo\xeb " + "Dü".encode() + b",x\n")


def test_iso_2022_marks_itself(read):
    assert read("user,item\nがき,x\n".encode("iso2022_jp")).upper_ids() == ["がき"]


def test_marks_and_counts_of_any_bytes():
    rng = random.Random(0)
    for size in range(0, 600, 7):
        data = bytes(rng.choices(b"\n\n\na\x80\xb2\xb3\xc3\xe2\xed\xf0\xff", k=size))
        assert stray_bytes.restored(stray_bytes.marked(data).decode()) == data
        assert decoding.count_byte(data, "\n") == data.count(b"\n")
    assert decoding.count_byte(b"\n" * 1000, "\n") == 1000
