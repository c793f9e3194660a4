"""Text tables as people save them."""

import pytest

from bicrest.readers.source import decoding
from bicrest.readers.table import delimited

ROWS = "a,x\na,y\nb,x\nb,y\n"
SQUARE = "user,item\n" + ROWS
EDGES = {("a", "x"), ("a", "y"), ("b", "x"), ("b", "y")}

SAME_SQUARE = {
    "no header": ROWS,
    "no last line end": SQUARE.rstrip(),
    **{f"delimiter {mark!r}": SQUARE.replace(",", mark) for mark in (";", "\t", "|", "::", " ")},
    "runs of spaces": SQUARE.replace(",", "  \t ").replace("\n", " \n  "),
    **{f"line end {end!r}": SQUARE.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n")},
    **{code: SQUARE.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    "utf-32": SQUARE.encode("utf-32"),
    "DOS end mark": SQUARE + "\x1a",
    "separator hint": "sep=^\n" + SQUARE.replace(",", "^"),
    "title": "Orders in March\n\n" + SQUARE,
    "title over no header": "Orders in March\n" + ROWS,
    "padded title": "Orders,\n,\n" + SQUARE + ",\n",
    "title with the delimiter": "Orders, March 2024\nExported,2024-04-01\n" + SQUARE,
    "title with another delimiter": "Orders; March\n" + SQUARE,
    "title over spaces": "Orders of last March\n" + SQUARE.replace(",", " "),
    "comments": "# made by us, today\n% and more\n// too\n" + SQUARE + "# the end\n",
    "long comments": ("# " + "so " * 999 + "\n") * 100 + SQUARE,
    "glued comment": "#made,today\n" + SQUARE,
    "commented header": "# user item\n" + ROWS.replace(",", " "),
    "hash before the header": "#" + SQUARE,
    "spaces round values": SQUARE.replace(",", " ,\xa0").replace("\n", " \n"),
    "all quoted": '"user","item"\n"a","x"\n"a", "y"\n"b" ,"x"\n"b","y"\n',
    "quoted and spaced": '"user" "item"\n"a" "x"\n"a" "y"\n"b" x\nb "y"\n',
    "trailing delimiter": SQUARE.replace("\n", ",\n"),
    "trailing delimiter below the header": "user,item\n" + ROWS.replace("\n", ",\n"),
    "empty margin": ",user,item\n,a,x\n,a,y\n,b,x\n,b,y\n",
    "pandas index": ",user,item\n0,a,x\n1,a,y\n2,b,x\n3,b,y\n",
    "pandas without names": "0,1\n" + ROWS,
    "R row names": '"user" "item"\n"1" "a" "x"\n"2" "a" "y"\n"3" "b" "x"\n"4" "b" "y"\n',
    "joined files": "user,item\na,x\na,y\n\ufeffuser,item\nb,x\nb,y\n",
    "Markdown": "| user | item |\n|---|:--|\n| a | x |\n| a | y |\n| b | x |\n| b | y |\n",
    "database shell": "+---+---+\n|user|item|\n+---+---+\n|a|x|\n|a|y|\n|b|x|\n|b|y|\n+---+---+\n",
    "NetworkX edge list": "a x {}\na y {'weight': 2}\nb x {}\nb y {}\n",
    "guarded from Excel": SQUARE.replace("\na,", '\n="a",'),
    "footer": SQUARE + "\nSource: our own shop\n",
    "short rows": "user,item,note\na,x\na,y\nb,x,late\nb,y\n",
    "line break in a note": 'user,item,note\na,x,"one,\ntwo"\na,y,\nb,x,\nb,y,\n',
    "spaces and decimal commas": "user item price\na x 1,5\na y 2,5\nb x 0,5\nb y 1,0\n",
    "semicolons and decimal commas": "a;x;1,5\na;y;2,5\nb;x;0,5\nb;y;1,0\n",
}


@pytest.mark.parametrize("form", SAME_SQUARE)
def test_each_way_of_saving_gives_the_same_edges(read, form):
    assert set(read(SAME_SQUARE[form]).edges()) == EDGES


@pytest.mark.parametrize("form", SAME_SQUARE)
def test_the_size_of_a_block_changes_nothing(read, form, monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK", 3 + len(SAME_SQUARE[form]) // 200)
    assert set(read(SAME_SQUARE[form]).edges()) == EDGES


@pytest.mark.parametrize("from_size", [0, 10**9], ids=["polars", "csv"])
def test_ids_stay_as_written(read, monkeypatch, from_size):
    monkeypatch.setattr(delimited, "POLARS_FROM", from_size)
    ids = ["x^", "007", "7", "7.0", "NA", "null", "C#", "#7", "%", "9007199254740993", "1e3", "é"]
    assert read("user,item\n" + "".join(f"{i},x\n" for i in ids)).upper_ids() == ids


@pytest.mark.parametrize(
    ("field", "label"),
    [
        ('"Shop, North"', "Shop, North"),
        ('"5"" nail"', '5" nail'),
        ('5" nail', '5" nail'),
        ('"Weird Al" Yankovic', '"Weird Al" Yankovic'),
        ("Shop North", "Shop North"),
    ],
)
def test_quotes(read, field, label):
    assert read(f"user,item\n{field},x\n{field},y\nb,y\n").upper_ids() == [label, "b"]


def test_a_lone_quote_is_text_between_tabs(read):
    assert read('user\titem\n"a\tx\nb\tx\n').upper_ids() == ['"a', "b"]


def test_columns_aligned_by_eye(read):
    graph = read(
        "shop name     item\nShop North    nail\nKiosk         big nail\nA B C D    nail\n"
    )
    assert graph.upper_ids() == ["Shop North", "Kiosk", "A B C D"]


@pytest.mark.parametrize(
    ("content", "header"),
    [
        ("foo,bar\n1,2\n3,4\n", True),
        ("node1,node2\n1,2\n3,4\n", True),
        ("Kd,Art\nK-17,A-1\nK-18,A-2\n", True),
        ("dev,language\nd1,C#\nd2,C\n", True),
        ("bird,tree\n" + "robin,oak\nwren,ash\nrobin,ash\n" * 5, True),
        ("1,2\n3,4\n", False),
        ("u1,v1\nu2,v2\n", False),
        ("user_1,item_1\nuser_2,item_2\n", False),
        ("Customer A,Product A\nCustomer B,Product B\n", False),
        ("Alice,Chess\nBob,Tennis\n", False),
        ("A17,5\n18,6\n19,7\n", False),
        ("ann,x,NA\nbob,y,3\n", False),
        ("#7,C\n#8,C\n", False),
        ("a,x\n", False),
    ],
)
def test_header_or_data(read, content, header):
    graph = read(content)
    assert (content.split(",")[0] not in graph.upper_ids()) == header


def test_a_doubtful_header_is_told_and_can_be_settled(read):
    content = "bird,tree\nrobin,oak\nwren,ash\n"
    assert "--header" in read(content).notes[0]
    assert read(content, header=True).upper_ids() == ["robin", "wren"]
    assert read(content, upper="bird").upper_ids() == ["robin", "wren"]
    assert read(SQUARE, header=False).upper_ids() == ["user", "a", "b"]


def test_a_doubtful_delimiter_is_told_and_can_be_settled(read):
    content = "ann,a|b\nbob,a|b\n"
    assert "--delimiter" in read(content).notes[0]
    assert read(content, delimiter="comma").upper_ids() == ["ann", "bob"]


def test_a_clean_file_has_no_notes(read):
    assert read(SQUARE).notes == read("1 1\n1 2\n").notes == ()


def test_columns_by_name_in_any_case_or_by_number(read, refusal):
    content = "Order,Item ID,User\n1,x,a\n2,y,a\n"
    assert list(read(content, upper="user", lower="item_id").edges()) == [("a", "x"), ("a", "y")]
    assert read(content, upper=3, lower="2").lower_ids() == ["x", "y"]
    assert read(SQUARE, upper="item").lower_ids() == ["a", "b"]
    assert "'Order', 'Item ID', 'User'" in refusal(content, lower="product")
    assert "both 'User'" in refusal(content, upper="User", lower=3)
    assert "1 or 2" in refusal("id,id\n1,2\n", upper="id")
    assert "no header" in refusal(ROWS, upper="user")


def test_rows_with_an_empty_id_are_counted(read):
    graph = read(SQUARE + "c,\n,\n ,z\n")
    assert set(graph.edges()) == EDGES
    assert graph.notes == ("edges.csv: skipped 2 rows with an empty id (first at line 6).",)


def test_a_count_line_is_dropped_only_if_it_counts(read):
    rows = "".join(f"{k} {k % 3}\n" for k in range(30))
    assert read("33 30\n" + rows).edge_count == read("30 3 30\n" + rows).edge_count == 30
    assert (
        read("34 30\n" + rows).edge_count == read("33 30\n" + rows, header=False).edge_count == 31
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty"),
        (" \n\n", "is empty"),
        ("# only\n# comments\n", "is empty"),
        ("user,item\n", "--no-header"),
        ("user\na\nb\n", "--delimiter"),
        (SQUARE + "Shop, North,x\n", "line 6: it has 3 fields"),
        ("Shop, North,x\n" + ROWS, "line 1: it has 3 fields"),
        ("New York x\n" + ROWS.replace(",", " "), "line 1: it has 3 fields"),
        (SQUARE + "c;z\n", "line 6: 'c;z' is split by semicolon"),
        (SQUARE + "c", "line 6: it has 1 field where the table has 2, and no line end"),
        (SQUARE + 'c,"z\nd,z\n', "line 6: a quote opens and never closes"),
        (SQUARE + "c,\0\n", "line 6: it holds binary data"),
        ("1 5\n2 5 6 7\n3 6 7\n4 5\n", "lists of neighbours"),
        ("digraph {\na -> x\n}", "is DOT"),
        ("<!DOCTYPE html><p>Not found", "HTML"),
        ("user,item\nПшиж,чай\n".encode("cp1251"), "line 2: it is in a code page"),
        ("user,item\né,x\n".encode() + "è,x\n".encode("cp1252"), "--encoding"),
        (SQUARE.encode("utf-16")[:-1], "not utf-16"),
    ],
)
def test_refusals_name_the_file_and_the_cause(refusal, content, words):
    message = refusal(content)
    assert words in message
    assert "edges.csv" in message


def test_encodings(read):
    western = read("shop,item\ncafé,thé\n".encode("cp1252"))
    assert western.upper_ids() == ["café"]
    assert "Windows-1252" in western.notes[0]
    assert read("user,item\nПшиж,x\n".encode("cp1251"), encoding="cp1251").upper_ids() == ["Пшиж"]


def test_ids_that_look_alike_stay_apart_with_a_note(read):
    graph = read("user,item\nZo\u00eb,x\nZoe\u0308,x\n")
    assert graph.upper_count == 2
    assert "look alike" in graph.notes[0]


@pytest.mark.parametrize("mark", [",", " "])
def test_the_last_rows_may_differ_from_the_first(read, refusal, monkeypatch, mark):
    monkeypatch.setattr(decoding, "BLOCK", 1 << 17)
    body = "user,item\n" + "".join(f"{k},{k % 7}\n" for k in range(70_000))
    body = body.replace(",", mark).encode()
    graph = read(body + f'007{mark}"a b"\ncaf\xe9{mark}1\n'.encode("cp1252"))
    assert graph.upper_ids()[-3:] == ["69999", "007", "café"]
    assert graph.lower_ids()[-1] == "a b"
    assert "line 70002" in refusal(body + f"1{mark}2{mark}3\n1\n".encode())


def test_the_limit_on_a_line(refusal, monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK", 100)
    monkeypatch.setattr(decoding, "MAX_LINE", 1000)
    assert "line 6: it is longer than the limit" in refusal(SQUARE + "x" * 2000)


@pytest.mark.parametrize(
    "options",
    [
        {"encoding": "klingon"},
        {"encoding": "hex"},
        {"delimiter": '"'},
        {"decimal": "dot"},
        {"input_format": "gml"},
        {"input_format": "parquet"},
        {"sheet": "one"},
        {"normalize": "z"},
        {"upper_weights": "uniform:x"},
        {"upper_weights": "sum"},
        {"upper_weights": "degre"},
        {"default_weight": "heavy"},
    ],
)
def test_a_bad_option_is_named(refusal, options):
    ((name, value),) = options.items()
    message = refusal(SQUARE, **options)
    assert value in message or name in message


def test_a_long_load_reports_progress_and_can_be_interrupted(read, monkeypatch):
    monkeypatch.setattr("bicrest.weighing.building._LONG", 1)
    stages = []
    read(SQUARE, progress=stages.append)
    assert stages[-1] == "Building the graph"

    def interrupt(stage):
        if stage == "Building the graph":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        read(SQUARE, progress=interrupt)


@pytest.mark.parametrize("mark", [",", ";", "\t"])
@pytest.mark.parametrize("from_size", [0, 10**9], ids=["polars", "csv"])
def test_quotes_escaped_with_a_backslash(read, monkeypatch, mark, from_size):
    monkeypatch.setattr(delimited, "POLARS_FROM", from_size)
    labels = ['Say "No", then go', '12"', '"', 'a",b', 'two\n"lines"']
    rows = [f'"x","{label.replace(chr(34), chr(92) + chr(34))}"\n' for label in labels]
    content = "user,item\n" + "".join(rows) + '"x","C:\\"\n'
    found = read(content.replace(",", mark)).lower_ids()
    assert found == [label.replace(",", mark) for label in [*labels, "C:\\"]]


@pytest.mark.parametrize(
    "rows",
    [
        [("a", '"open', "1"), ("b", "plain", "2"), ("c", '12"', "3")],
        [("a", '"open', "1"), ('b"', "plain", "2")],
        [('"a', 'shut"', "1"), ("b", "plain", "2")],
    ],
)
def test_stray_quotes_between_tabs_swallow_nothing(read, rows):
    graph = read("user\titem\tn\n" + "".join("\t".join(row) + "\n" for row in rows))
    assert list(graph.edges()) == [row[:2] for row in rows]


@pytest.mark.parametrize("choice", ["price:float", "item:token:price:float", "1:price:float"])
def test_a_title_may_hold_a_colon(read, write, choice):
    prices = write("item:token\tyear:token\tprice:float\nx\t1990\t3\n", "shop.item")
    content = "user:token\titem:token\tn:float\na\tx\t2\n"
    graph = read(content, upper_weights="sum:n:float", lower_weights=f"{prices}:{choice}")
    assert (graph.upper_weights(), graph.lower_weights()) == ({"a": 2}, {"x": 3})


def test_a_long_unused_value_blocks_nothing(read):
    note = "word, word\n" * 15_000
    assert (
        read(f'user,item,note\na,x,"{note}"\nb,x,"{note.replace(chr(10), " ")}"\n').edge_count == 2
    )


@pytest.mark.parametrize("mark", "\t;,")
@pytest.mark.parametrize("line", ["one, two, three", "plain words here", "a;b", "x\ty"])
@pytest.mark.parametrize("row", [0, 3])
def test_a_long_unused_value_does_not_decide_the_delimiter(read, mark, line, row):
    edges = [(f"u{k}", f"i{k % 3}") for k in range(9)]
    texts = ['"' + f"{line}\n" * 300 + '"' if k == row else "ok" for k in range(9)]
    rows = [("user", "item", "text"), *((*e, text) for e, text in zip(edges, texts, strict=True))]
    assert sorted(read("".join(mark.join(row) + "\n" for row in rows)).edges()) == edges


@pytest.mark.parametrize("row", [0, 3])
@pytest.mark.parametrize(("mark", "stray"), [(" ", 'a,"b'), (",", 'He;"said')])
def test_a_stray_quote_after_another_mark_does_not_decide_the_delimiter(read, mark, stray, row):
    rows = [(f"u{k}", f"i{k % 3}", stray if k == row else "ok") for k in range(250)]
    graph = read("".join(mark.join(row) + "\n" for row in rows))
    assert list(graph.edges()) == [row[:2] for row in rows]


@pytest.mark.parametrize("mark", ",;|")
def test_a_mark_in_half_of_the_unused_values_is_no_delimiter(read, mark):
    rows = [(f"u{k}", f"i{k % 3}", f"x{mark}y" if k % 5 < 3 else "ok") for k in range(40)]
    graph = read("user item text\n" + "".join(" ".join(row) + "\n" for row in rows))
    assert list(graph.edges()) == [row[:2] for row in rows]
