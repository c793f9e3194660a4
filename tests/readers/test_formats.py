"""KONECT, Matrix Market, Pajek, incidence tables, Parquet, workbooks, and how they are packed."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
from fractions import Fraction

import numpy as np
import openpyxl
import polars as pl
import pyarrow as pa
import pytest
import scipy.io
import scipy.sparse

import bicrest
from bicrest.model.layer import listed
from bicrest.readers.source import stream

KONECT = "% bip weighted\n% 3 9 9\n1 1 5 1001\n1\t2  0 1002 \n2 1 3 1003\n"
EDGES = {("1", "1"), ("1", "2"), ("2", "1")}
KONECT_FILES = {
    "net/README.net": "About this network",
    "net/out.net": KONECT,
    "net/meta.net": "name: Net\nentity-names: person, crime\n",
    "net/ent.net.person.name": "Ann Lee\nBob, Jr.\n",
}


def names(graph, side):
    layer = graph._layers[side]
    return dict(zip(listed(layer.ids), listed(layer.names), strict=True))


def tarred(files, mode="w:bz2"):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=mode) as archive:
        for name, text in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text.encode()))
    return packed.getvalue()


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return packed.getvalue()


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def parquet(**columns):
    saved = io.BytesIO()
    pl.DataFrame(columns).write_parquet(saved)
    return saved.getvalue()


PACKED = {
    "gzip": gzip.compress(KONECT.encode()),
    "bzip2": bz2.compress(KONECT.encode()),
    "xz": lzma.compress(KONECT.encode()),
    "tar.bz2": tarred(KONECT_FILES),
    "zip": zipped({"edges.txt": KONECT, "__MACOSX/._edges.txt": "junk"}),
    "parquet": parquet(user=[1, 1, 2], item=[1.0, 2.0, 1.0]),
    "excel": workbook(Sheet=[["user", "item"], [1, 1], [1, 2.0], [2, "1"]]),
}


@pytest.mark.parametrize("packing", PACKED)
def test_packed_files_from_a_path_a_file_object_and_standard_input(read, packing, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(PACKED[packing])))
    graphs = [read(PACKED[packing]), bicrest.read(io.BytesIO(PACKED[packing])), bicrest.read("-")]
    assert [set(graph.edges()) for graph in graphs] == [EDGES] * 3


@pytest.mark.parametrize("packing", PACKED)
@pytest.mark.parametrize("share", [0.5, 0.97])
def test_a_cut_off_file_is_refused_by_name(refusal, packing, share):
    content = PACKED[packing]
    assert "edges.csv is cut off" in refusal(content[: int(share * len(content))])


def test_unpacking_is_limited(refusal, monkeypatch):
    monkeypatch.setattr(stream, "FREELY_UNPACKED", 1 << 20)
    assert "unpacks past the limit" in refusal(bz2.compress(b"1 1\n" * 10**6))
    nested = KONECT.encode()
    for _ in range(6):
        nested = gzip.compress(nested)
    assert "too many times" in refusal(nested)


def test_an_archive_of_several_tables_lists_them(refusal):
    assert "'a.csv', 'b.csv'" in refusal(zipped({"a.csv": "a,x", "b.csv": "b,x"}))


def test_paths_that_give_no_file(tmp_path):
    for path, words in [(tmp_path / "no.csv", "Cannot open"), (tmp_path, "is a folder")]:
        with pytest.raises(bicrest.InputError, match=words):
            bicrest.read(path)


def test_konect_names_come_from_the_archive_or_the_folder(read, tmp_path):
    (tmp_path / "net").mkdir()
    for name, text in KONECT_FILES.items():
        (tmp_path / name).write_text(text)
    for graph in (read(PACKED["tar.bz2"]), bicrest.read(tmp_path / "net")):
        assert names(graph, 0) == {"1": "Ann Lee", "2": "Bob, Jr."}
        assert graph._layers[1].title == "crime"
    chosen = read(KONECT, lower_names=tmp_path / "net/ent.net.person.name")
    assert names(chosen, 1)["2"] == "Bob, Jr."


def test_konect_columns_and_counts(read, refusal):
    assert read(KONECT, upper_weights="sum:weight").upper_weights() == {"1": 5, "2": 3}
    assert read(KONECT + "1 1 1 1\n").edge_count == 3
    short = KONECT.removesuffix("2 1 3 1003\n")
    assert "declares 3 edges on line 2 but has 2" in refusal(short)
    assert read(short, input_format="table").edge_count == 2
    assert "has 4" in refusal(KONECT + "2 2 1 1\n")
    assert "limit" in refusal("% bip\n% 99999999999 9 9\n1 1\n")
    assert "one layer" in refusal("% sym unweighted\n1 2\n")
    assert read("% asym unweighted\n1 2\n", input_format="konect").edge_count == 1


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
def test_matrix_market_agrees_with_scipy(read, sparse, symmetry):
    rng = np.random.default_rng(0)
    matrix = rng.integers(-9, 9, (7, 7)) * (rng.random((7, 7)) < 0.3) / 4
    matrix = {"general": matrix[:5], "symmetric": matrix + matrix.T}.get(
        symmetry, matrix - matrix.T
    )
    saved = io.BytesIO()
    scipy.io.mmwrite(saved, scipy.sparse.coo_array(matrix) if sparse else matrix, symmetry=symmetry)
    graph = read(saved.getvalue(), upper_weights="sum:value")
    assert set(graph.edges()) == {(str(i + 1), str(j + 1)) for i, j in np.argwhere(matrix)}
    sums = {str(i + 1): Fraction(row.sum()) for i, row in enumerate(matrix) if row.any()}
    assert graph.upper_weights() == sums


BANNER = "%%MatrixMarket matrix coordinate real general\n"


def test_a_stored_zero_is_no_edge_and_a_huge_shape_costs_nothing(read):
    assert list(read(BANNER + "400000000 3 2\n01 1 1\n2 2 -0.0\n").edges()) == [("1", "1")]
    pattern = "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n"
    assert set(read(pattern).edges()) == EDGES


PAJEK = '% a comment\n*Vertices 4 2\n1 "Ann Lee" 0.1 0.2\n2 "Ann Lee"\n3 x\n'


@pytest.mark.parametrize(
    "links",
    [
        "*Arcs\n*Edges\n1 3 1\n4 1 2 c Blue\n2 3\n",
        "*edgeslist\n1 3 4\n2 3\n",
        "*Matrix\n1 2\n1\n0\n",
        '*Arcs :1 "likes"\n1 3\n1 4\n2 3\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n',
    ],
)
@pytest.mark.parametrize("sizes", ["4 2", "4"])
def test_pajek(read, links, sizes):
    if sizes == "4" and "Matrix" in links:
        links = "*Matrix\n0 0 1 1\n0 0 1 0\n1 1 0 0\n1 0 0 0\n"
    graph = read(PAJEK.replace("4 2", sizes) + links)
    assert set(graph.edges()) == {("1", "3"), ("1", "4"), ("2", "3")}
    assert names(graph, 0) == {"1": "Ann Lee", "2": "Ann Lee"}
    assert names(graph, 1) == {"3": "x", "4": None}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (BANNER + "2 2 2\n1 1 1\n", "declares 2 entries on line 2 but has 1"),
        (BANNER + "2 2 1000000000\n1 1 1\n", "declares 1,000,000,000"),
        (BANNER + "1000000000 2 1\n1 1 1\n", "limit"),
        (BANNER + "2 2 1\n3 1 1\n", "line 3: expected an index from 1 to 2"),
        (BANNER + "2 2 1\n1 1\n", "line 3: expected a finite number"),
        (BANNER, "expected the numbers"),
        ("%%MatrixMarket vector\n", "banner"),
        (PAJEK, "cut off"),
        (PAJEK + "*Edges\n1 2\n", "line 7: vertices 1 and 2 are in the same layer"),
        (PAJEK + "*Edges\n1 5\n", "line 7: '5' is not a vertex number"),
        (PAJEK + "*Edges\n1 3\n2", "line 8"),
        (PAJEK + "*Matrix\n1 1\n", "cut off"),
        ("*Vertices 3\n*Edges\n1 2\n2 3\n", "not a two-mode network"),
        (",x,y\na,1,0\nb,0,1\nc,oops,1\n", "line 4: 'oops', under 'x'"),
    ],
)
def test_broken_formats(refusal, content, words):
    assert words in refusal(content)


@pytest.mark.parametrize(
    "content",
    [
        '"","x","y"\n"a",1,4\n"b ",0.5,0\n"c",0,0.0\n',
        "species;x;y;z\na;1;2,5;\nb;3;;0\nc;0;0;0\n",
        "x y z\na 1 1 0\nb 1 0 0\n",
        ",x,y\na,x,X\nb,yes,NA\n",
        ",x,y,Total\na,1,1,2\nb,1,0,1\nTotal,2,1,3\n",
        "Visits in June\n\nspecies,x,y,z,remark\na,1,1,0,often seen\nb,1,0,0,rare\n",
    ],
)
def test_incidence_tables_are_detected(read, content):
    graph = read(content)
    assert set(graph.edges()) == {("a", "x"), ("a", "y"), ("b", "x")}
    assert any("--input-format table" in note for note in graph.notes)


def test_an_edge_table_of_numbers_is_no_matrix(read):
    assert list(read("user,item,rating,paid\n1,7,5,0\n2,8,0,0\n").edges()) == [
        ("1", "7"),
        ("2", "8"),
    ]
    assert read(",user,item\n0,5,7\n1,6,0\n2,7,0\n").upper_ids() == ["5", "6", "7"]


def test_a_matrix_on_request(read):
    content = "id,title,x,y\n1,One,2,3\n2,Two,4,0\n"
    graph = read(content, input_format="matrix", upper_weights="sum:value")
    assert graph.upper_weights() == {"1": 5, "2": 4}
    assert names(graph, 0) == {"1": "One", "2": "Two"}
    assert set(read("1 1\n1 0\n", input_format="matrix").edges()) == EDGES
    assert set(read("1,1,0,0,0\n1,0,0,0,0\n").edges()) == EDGES
    assert read("x,y\n1,1\n1,0\n", input_format="matrix").upper_ids() == ["1", "2"]


def test_parquet_values_are_exact(read, refusal):
    content = parquet(
        user=[2**53 + 1, None, 2**53 + 1],
        item=["007", "x", "7"],
        price=[0.1, 9, 1.234],
        tags=[[1], [], [2]],
    )
    graph = read(content, upper_weights="sum:price", decimal="comma")
    assert graph.upper_weights() == {"9007199254740993": Fraction("1.334")}
    assert graph.lower_ids() == ["007", "7"]
    assert "'tags' holds" in refusal(content, lower="tags")


def test_workbooks(write):
    orders = [
        ["Orders"],
        [],
        ["user", "item", "price"],
        [12345678901, "007", 1.234],
        [2.0, 7, 0.1 + 0.2],
    ]
    people = [["user", "age", "spent"], [12345678901, 30, 1], [2, 40, "heavy"]]
    path = write(workbook(Cover=[["Our shop"]], Orders=orders, People=people), "book.xlsx")
    for decimal in (None, "comma"):
        graph = bicrest.read(path, lower_weights="sum:price", decimal=decimal)
        assert graph.lower_weights() == {"007": Fraction("1.234"), "7": Fraction("0.3")}
    assert "read the sheet 'Orders'" in graph.notes[0]
    graph = bicrest.read(path, sheet=2, upper_weights=f"{path}:People:age")
    assert graph.upper_weights() == {"12345678901": 30, "2": 40}
    assert bicrest.read(path, sheet="people").lower_ids() == ["30", "40"]
    with pytest.raises(bicrest.InputError, match="row 3: the weight of upper vertex '2'"):
        bicrest.read(path, upper_weights=f"{path}:People:spent")
    with pytest.raises(bicrest.InputError, match="'Cover', 'Orders', 'People'"):
        bicrest.read(path, sheet="Sales")


def test_a_message_gives_the_row_of_the_sheet(refusal):
    content = workbook(Sheet=[[], [], [None, "user", "item", "n"], [None, "a", "x", "many"]])
    assert "row 4" in refusal(content, upper_weights="sum:n")


def test_text_numbers_in_a_workbook_may_be_of_any_locale(refusal):
    content = workbook(Sheet=[["user", "item", "count"], ["a", "x", "1.200"]])
    assert "--decimal" in refusal(content, upper_weights="sum:count")


def test_a_stray_far_cell_allocates_nothing(refusal):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(saved)
    assert "past the limit" in refusal(saved.getvalue())


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_every_stream_of_a_compression_counts(read, refusal, pack):
    first, second = pack(b"1 1\n1 2\n"), pack(b"2 1\n")
    for padding in (b"", bytes(4), bytes(100_000)):
        assert set(read(first + padding + second + padding).edges()) == EDGES
    for at in range(len(second)):
        assert "cut off or damaged" in refusal(first + second[: max(at, 1)])
        flipped = first + second[:at] + bytes([second[at] ^ 16]) + second[at + 1 :]
        try:
            assert set(read(flipped).edges()) == EDGES  # the bit was one that holds no data
        except bicrest.InputError as error:
            assert "damaged" in str(error)


def test_a_damaged_later_header_of_a_tar_is_refused(refusal):
    packed = bytearray(tarred({"part-1": "1 1\n", "part-2": "2 1\n"}, "w"))
    packed[1030] ^= 1
    assert "damaged" in refusal(bytes(packed))


EVENTS = "% bip dynamic\n1 1 +1 10\n2 2 -1 14\n2 2 +1 9\n1 2 1 1\n1 2 -1 2\n1 2 1 3\n2 1 1 5\n"


def test_konect_removes_edges_in_the_order_of_time(read):
    graph = read(EVENTS, upper_weights="count")
    assert set(graph.edges()) == EDGES
    assert graph.upper_weights() == {"1": 2, "2": 1}
    assert set(read(EVENTS, where="time < 10").edges()) == {("2", "2"), ("1", "2"), ("2", "1")}
    assert read("% bip dynamic\n1 1 1\n1 2 1\n1 1 -1\n").lower_ids() == ["2"]
    assert read(EVENTS.replace("dynamic", "signed")).edge_count == 4
    assert read(EVENTS, input_format="table").edge_count == 4


@pytest.mark.parametrize(
    "entities",
    [
        "% person names\nAnn Lee\n2 Bob\n",
        "%\n%\n% ent dat.name\nAnn Lee\n2 Bob\n",
        '%\n%\n% ent dat.sex dat.name\n2 "m" "2 Bob"\n1 "f" "Ann Lee"\n',
        '% dat.name dat.sex\n"Ann Lee" "f"\n"2 Bob" "m"\n',
    ],
)
def test_a_header_shifts_no_konect_name(read, write, entities):
    packed = tarred(KONECT_FILES | {"net/ent.net.person.name": entities})
    for graph in (read(packed), read(KONECT, upper_names=write(entities, "ent.net"))):
        assert names(graph, 0) == {"1": "Ann Lee", "2": "2 Bob"}


@pytest.mark.parametrize("value", ["NaN", "NA", "inf", "heavy", "1.2.3"])
def test_an_unreadable_pajek_value_is_no_weight(read, refusal, value):
    content = PAJEK + f"*Edges\n1 3 c Blue\n1 4 2,5\n2 3 {value}\n"
    assert read(content).edge_count == 3
    assert "line 9" in refusal(content, upper_weights="sum:value")
    assert read(content.replace(value, "3"), upper_weights="sum:value").upper_weights()["1"] == 3.5


def test_unsigned_matrix_market(read):
    content = BANNER.replace("real", "unsigned-integer") + "1 1 1\n1 1 7\n"
    assert read(content, upper_weights="sum:value").upper_weights() == {"1": 7}


def test_gzip_streams_must_be_whole(read, refusal):
    first, second = gzip.compress(b"user,item\na,x\n"), gzip.compress(b"b,x\n" * 30_000)
    assert read(first + bytes(8) + second).edge_count == 2
    for later in (second[:-3], second[:3], b"junk", second[:-8] + bytes(4) + second[-4:]):
        assert "damaged" in refusal(first + later)


def test_a_format_that_is_not_read_is_named(refusal):
    assert "Zstandard. Unpack it" in refusal(pa.compress(b"a,x\n", "zstd", asbytes=True))
