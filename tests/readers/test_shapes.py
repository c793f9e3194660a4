"""Lists, baskets and other shapes: each is read rightly, or refused with a remedy that works."""

import json
import random

import pandas as pd
import polars as pl
import pytest
from small_shop import BOUGHT, EDGES, LISTS, ROWS, saved, text

import bicrest
from bicrest.readers.source import decoding

BASKETS = list(LISTS.values())
NUMBERS = list(BOUGHT.values())
NAMED = [[user, *goods] for user, goods in LISTS.items()]
NUMBERED = [[10 + k, *goods] for k, goods in enumerate(NUMBERS)]


def padded(rows):
    return [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]


def in_baskets(rows):
    return {(str(k), str(item)) for k, row in enumerate(rows, 1) for item in row}


def in_lists(rows):
    return {(str(row[0]), str(item)) for row in rows for item in row[1:]}


FILMS = "".join(
    f"{k}:\n" + text((70 + u, 3, "2005-01-02") for u in r) for k, r in enumerate(NUMBERS, 1)
)
FROM_ONE = [[k + 1 for k in row] for row in NUMBERS]
RATERS = in_baskets([[70 + u for u in row] for row in NUMBERS])


def filled(filler):
    return [row + [filler] * (4 - len(row)) for row in FROM_ONE]


def below_titles(title, row):
    groups = enumerate(NUMBERS, 1)
    return "".join(
        text([[title.format(k)], *([row.format(70 + u, 1 + (u + k) % 5)] for u in users)])
        for k, users in groups
    )


FULL = text([[3, 1, 2, 2], [1, 4, 4, 2], [2, 2, 5, 1]], " ")
REMEDIES = {
    "baskets": (text(BASKETS), "baskets", in_baskets(BASKETS)),
    "padded": (text(padded(BASKETS)), "baskets", in_baskets(BASKETS)),
    "padded numbers": (text(padded(NUMBERS * 3)), "baskets", in_baskets(NUMBERS * 3)),
    "numbered titles": (
        "Item1,Item2,Item3,Item4\n" + text(padded(BASKETS)),
        "baskets",
        in_baskets(BASKETS),
    ),
    "from pandas": (
        saved(pd.DataFrame(padded(BASKETS)), "csv", index=False),
        "baskets",
        in_baskets(BASKETS),
    ),
    "workbook": (
        saved(pd.DataFrame(padded(BASKETS)), "excel", index=False, header=False),
        "baskets",
        in_baskets(BASKETS),
    ),
    "parquet": (
        saved(pd.DataFrame(padded(BASKETS)).add_prefix("i"), "parquet"),
        "baskets",
        in_baskets(BASKETS),
    ),
    "json": (json.dumps(BASKETS), "baskets", in_baskets(BASKETS)),
    "lists": (text(NAMED), "lists", EDGES),
    "padded lists": (text(padded(NAMED), ";"), "lists", EDGES),
    "lists under a header": ("user\titems\n" + text(NAMED, "\t"), "lists", EDGES),
    "lists of numbers": (text(NUMBERED, " "), "lists", in_lists(NUMBERED)),
    "lists in a cell": (
        "user,items\n" + text((u, "|".join(i)) for u, i in LISTS.items()),
        "lists",
        EDGES,
    ),
    "printed lists": (text((u, f'"{i}"') for u, i in LISTS.items()), "lists", EDGES),
    "lists after a tab": (text(((u, ",".join(i)) for u, i in LISTS.items()), "\t"), "lists", EDGES),
    "with row numbers": (
        pd.DataFrame(padded(BASKETS), range(1, 7)).to_csv(),
        "baskets",
        in_baskets(BASKETS),
    ),
    "lists by key": (json.dumps(LISTS), "lists", EDGES),
    "a list in each record": (
        text([json.dumps({"u": u, "i": i})] for u, i in LISTS.items()),
        "lists",
        EDGES,
    ),
    "a column of lists": (
        saved(pd.DataFrame(LISTS.items(), columns=["u", "i"]), "parquet"),
        "lists",
        EDGES,
    ),
    "title lines": (FILMS, "lists", in_baskets([[70 + u for u in row] for row in NUMBERS])),
    "padded with 0": (text(filled(0)), "baskets", in_baskets(FROM_ONE)),
    "padded with -1": (text(filled(-1), " "), "baskets", in_baskets(FROM_ONE)),
    "padded with NA": (text(filled("NA")), "baskets", in_baskets(FROM_ONE)),
    "padded in front": (text(row[::-1] for row in filled(0)), "baskets", in_baskets(FROM_ONE)),
    "padded in JSON": (json.dumps(filled(0)), "baskets", in_baskets(FROM_ONE)),
    "padded by pandas": (
        pd.DataFrame(filled(0)).to_csv(index=False),
        "baskets",
        in_baskets(FROM_ONE),
    ),
    "padded lists like a matrix": (
        "user,item1,item2,item3,item4\n" + text([f"u{k}", *r] for k, r in enumerate(filled(0))),
        "lists",
        in_lists([f"u{k}", *row] for k, row in enumerate(FROM_ONE)),
    ),
    "comments as titles": (below_titles("# {}", "{},{}"), "lists", RATERS),
    "comments above spaced rows": (below_titles("%{}", "{} {} 2005-01-02"), "lists", RATERS),
    "comments above lone ids": (below_titles("## {}", "{}"), "lists", RATERS),
    "comments above headers": (below_titles("# {}\nuser,rating", "{},{}"), "lists", RATERS),
    "one title line": ("8:\n1,5,2005\n2,4,2005\n", "lists", {("8", "1"), ("8", "2")}),
    "sizes above a full matrix": ("3 4\n" + FULL, "matrix", in_baskets([[1, 2, 3, 4]] * 3)),
    "edges with more numbers": (
        "1 5\n2 5 6 7\n3 6 7\n4 5\n",
        "table",
        in_lists(["15", "25", "36", "45"]),
    ),
    "an outline": ("user,item\na,x\n,y\n,z\nb,x\n,y\n,z\n", "table", {("a", "x"), ("b", "x")}),
    "named titles": (
        "Big\n1,5\n2,4\nJaws\n1,3\nUp\n2,2\n",
        "table",
        in_lists(["15", "24", "13", "22"]),
    ),
    "mostly empty": ("user,coupon,item\n" + "a,,x\n" * 6 + "a,c,x\n", "table", {("a", "c")}),
}


@pytest.mark.parametrize("shape", REMEDIES)
def test_another_shape_is_refused_and_the_named_format_reads_it(read, refusal, shape):
    content, name, edges = REMEDIES[shape]
    message = refusal(content)
    assert f"--input-format {name}" in message or f"lists or {name}" in message
    assert set(read(content, input_format=name).edges()) == edges


@pytest.mark.parametrize(
    ("content", "words", "mended", "options"),
    [
        ("user,item\nLee, Ann,x\nb,x\n", "put quotes round", 'user,item\n"Lee, Ann",x\nb,x\n', {}),
        ("user,item\na,x,1\nb,x,2\nb,x,3\n", "lacks a title", "user,item,n\na,x,1\nb,x,2\n", {}),
        ("u i n\na x 1\nb x\nb x 1\n", 'write ""', 'u i n\na x 1\nb x ""\n', {}),
        ("a^x,1,2\nb^x,1,2\nb^x,1,2,3\n", "--delimiter", None, {"delimiter": "^"}),
        ('u,i,n\na,"x,1\nb,y 7",2\n', "twice", 'u,i,n\na,"""x",1\nb,"y 7""",2\n', {}),
        ("u,c,i\n" + "a,,x\nb,,x\n" * 3 + "a,c,x\n", "--upper and --lower", None, {"lower": "i"}),
    ],
)
def test_other_remedies_work(read, refusal, content, words, mended, options):
    assert words in refusal(content)
    assert read(mended or content, **options).upper_count == 2


@pytest.mark.parametrize(
    "content",
    [
        "ann: tea, rye bread\nbob: tea\ncy:\n",
        "ann\ttea,rye bread\nbob\ttea\n",
        '# who bought what\n\nann tea "rye bread"\nbob  tea \ncy\n',
        "customer;item 1;item 2\nann;tea;rye bread\nbob;;tea\n",
        "ann:\ntea,1\nrye bread,2\n\nbob:\ntea,5\n",
        '[["ann", "tea", "rye bread"], ["bob", "tea"]]',
        '["ann", ["tea", "rye bread"]]\n["bob", ["tea"]]\n',
    ],
)
def test_ways_to_write_lists(read, content):
    edges = [("ann", "tea"), ("ann", "rye bread"), ("bob", "tea")]
    assert list(read(content, input_format="lists").edges()) == edges


@pytest.mark.parametrize("frame", [pd.DataFrame, lambda rows: pl.DataFrame(rows, orient="row")])
def test_padding_in_a_frame_is_no_neighbour(frame):
    with pytest.raises(bicrest.InputError, match="--input-format baskets"):
        bicrest.read(frame(filled(0)))
    edges = bicrest.read(frame(filled(0)), input_format="baskets").edges()
    assert {(str(upper), str(lower)) for upper, lower in edges} == in_baskets(FROM_ONE)


def test_a_zero_that_is_no_padding_is_a_neighbour(read):
    assert read("1,2,0\n3,1,0\n2,3,1\n", input_format="baskets").edge_count == 9


def test_a_title_of_two_words_is_no_edge(refusal):
    assert "'Film 1'" in refusal(below_titles("Film {}", "{} {}"))


@pytest.mark.parametrize(
    "content",
    [
        "# a\n1 1\n1 2\n2 1\n# b\n2 2\n",
        "# item 1\n1,1\n2,1\n# item 2\n1,2\n2,2\n",
        "# old\n1,1\n2,2\n# new\n1,2\n2,1\n",
    ],
)
def test_comments_between_edges_are_skipped_with_a_note(read, content):
    graph = read(content)
    assert set(graph.edges()) == in_lists(["112", "212"])
    assert "names the rows below" in graph.notes[-1]


def test_comments_between_lists_are_no_titles(read):
    graph = read("# 2023\nann,1,2\nbob,2\n# 2024\nann,3\nbob,1,3\n", input_format="lists")
    assert set(graph.edges()) == in_lists([["ann", 1, 2, 3], ["bob", 1, 2, 3]])


def test_a_last_line_that_counts_or_sums_the_rows(read):
    pairs = [(user, item[:3]) for user, item, _ in ROWS]
    assert set(read(text(pairs, " ") + "(15 rows)\n").edges()) == set(pairs)
    content = text([*pairs, ("Grand Total", "all")])
    assert "--where \"upper <> 'Grand Total'\"" in read(content).notes[-1]
    assert set(read(content, where="upper <> 'Grand Total'").edges()) == set(pairs)


@pytest.mark.parametrize("corner", ["user", ""])
@pytest.mark.parametrize("titles", [(10, 20), (30, 10, 20), (1, 2, 3, 4)])
@pytest.mark.parametrize("height", [2, 3])
def test_a_small_pivot_of_numbers_without_gaps(read, corner, titles, height):
    rows = [[k, *(1 + (k + title // 3) % 5 for title in titles)] for k in range(7, 7 + height)]
    edges = {(str(row[0]), str(title)) for row in rows for title in titles}
    assert set(read(text([(corner, *titles), *rows])).edges()) == edges
    frame = pd.DataFrame(rows, columns=["user", *titles])
    assert bicrest.read(frame).edge_count == len(edges)


def test_a_table_that_may_be_a_pivot_has_a_note(read):
    content = "user,tea,jam\n1,5,3\n2,4,4\n3,1,2\n"
    assert "--input-format matrix" in read(content).notes[0]
    assert read(content, input_format="matrix").edge_count == 6


def test_pivots_with_more_than_cells(read):
    pivot = pd.DataFrame(ROWS).pivot(index=0, columns=1, values=2).rename_axis("customer")
    sums = pivot.sum(axis=1)
    for content in (
        pivot.assign(both=sums, share=(sums / sums.sum()).round(3)).to_csv(),
        "Details,Values,,,,\n" + pivot.to_csv(),
    ):
        assert set(read(content).edges()) == EDGES
    assert read("tea,jam,007,user\n2,4,,ann\n,5,1,bob\n3,,3,cy\n").upper_ids() == [
        "ann",
        "bob",
        "cy",
    ]


def test_an_empty_basket_keeps_its_number(read):
    assert read("x y\n\nx\n", input_format="baskets").upper_ids() == ["1", "3"]


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_lists_and_baskets_in_frames(frame):
    lists = frame({"n": [2] * 6, "user": list(LISTS), "goods": BASKETS})
    graph = bicrest.read(lists, input_format="lists", upper="user", upper_weights="mean:n")
    assert set(graph.edges()) == EDGES
    assert set(graph.upper_weights().values()) == {2}
    columns = zip(*padded(BASKETS), strict=True)
    wide = frame({f"item{k}": [item or None for item in items] for k, items in enumerate(columns)})
    with pytest.raises(bicrest.InputError, match="--input-format baskets"):
        bicrest.read(wide)
    for source in (wide, lists):
        edges = bicrest.read(source, input_format="baskets").edges()
        assert {(str(upper), lower) for upper, lower in edges} == in_baskets(BASKETS)


def test_written_lists_and_baskets_come_back(read, monkeypatch):
    rng = random.Random(0)

    def label():
        return "".join(rng.choices('ab07 ,;|"é:', k=rng.randint(1, 4))).strip(" :") or "z"

    for _ in range(80):
        monkeypatch.setattr(decoding, "BLOCK", rng.choice([7, 1000]))
        rows = [[label() for _ in range(rng.randint(2, 6))] for _ in range(rng.randint(1, 8))]
        mark = rng.choice(",;|\t ")

        def quoted(value, mark=mark):
            return '"' + value.replace('"', '""') + '"' if {mark, '"'} & {*value} else value

        content = text((map(quoted, row) for row in rows), mark)
        for name, edges in (("lists", in_lists(rows)), ("baskets", in_baskets(rows))):
            graph = read(content, input_format=name, delimiter=mark, header=False)
            assert set(graph.edges()) == edges, content


def test_the_limit_on_columns_holds_for_baskets(refusal, monkeypatch):
    monkeypatch.setattr("bicrest.readers.formats.neighbours.MAX_COLUMNS", 3)
    assert "line 3: it has more than the limit" in refusal(text(BASKETS), input_format="baskets")


TICKS = [[int(k in row) for k in range(5)] for row in NUMBERS]
CELLS = in_baskets([[k + 1 for k in row] for row in NUMBERS])


@pytest.mark.parametrize("sizes", [(6, 5), (5, 6), (6, 5, 15)])
@pytest.mark.parametrize("mark", [" ", ",", "\t"])
@pytest.mark.parametrize("scale", [1, 2.5])
def test_a_line_of_sizes_above_a_matrix(read, sizes, mark, scale):
    content = text([sizes, *([scale * cell for cell in row] for row in TICKS)], mark)
    assert set(read(content).edges()) == set(read(content, input_format="matrix").edges()) == CELLS


def test_a_size_on_each_line(read):
    assert read("3\n4\n1 0 1 0\n0 1 1 0\n1 1 0 2\n").edge_count == 7


def test_a_matrix_must_have_the_rows_that_it_declares(refusal):
    assert "7 rows, but 6 follow" in refusal(text([(7, 5), *TICKS], " "))


@pytest.mark.parametrize("sizes", [(6, 5, 15), (11, 15), (6, 5)])
@pytest.mark.parametrize("header", [[], [("user", "item", "qty")]])
@pytest.mark.parametrize("width", [2, 3])
@pytest.mark.parametrize("mark", [",", "\t"])
def test_a_line_of_sizes_above_named_edges(read, sizes, header, width, mark):
    content = text([sizes, *(row[:width] for row in [*header, *ROWS])], mark)
    assert set(read(content).edges()) == EDGES


def test_one_title_over_several_columns(read, refusal):
    content = "user,item,time,state\n" + text((*row, 0.5, -1, 2) for row in ROWS)
    graph = read(content, upper_weights="sum:time", lower_weights="mean:state_3")
    assert set(graph.edges()) == EDGES
    assert set(graph.lower_weights().values()) == {2}
    assert "'state_1', 'state_2'" in refusal(content, upper_weights="sum:state")
    assert read("user,item,tags\na,x,red,big\nb,x,red\nb,y,old,big,red\n").edge_count == 3
    assert read("user item features\na x 1 2\nb x 3 4\n", lower="item").edge_count == 2
    assert "4 fields" in refusal("user,item,price\na,x,1,5\na,y,2,5\n")


@pytest.mark.parametrize(
    "content",
    [
        "origin,dest,via\nOSL,CPH,\nCPH,ARN,OSL\nARN,OSL,CPH\nOSL,ARN,\n",
        "1,2,3,1700\n2,3,1,\n3,1,,\n3,2,2,1800\n",
        "user,item,rating\nu9,,\nu1,x,3\nu8,,\nu1,y,4\nu7,,\nu2,x,5\n",
        "V1,V2,V3,V4\n" + text((k, 9 - k, 5, 6 + k % 2) for k in range(1, 9)),
        "1,2\na,x\nb,y\nb,x\n",
        ",0,1\n0,5,3\n1,4,4\n2,5,4\n",
        text((u, i, (u + i) % 4, (u + i) % 4 // 2) for u in range(1, 9) for i in range(1, 9)),
    ],
)
def test_odd_edge_tables_are_still_read(read, content):
    assert set(read(content).edges()) == set(read(content, input_format="table").edges())
    assert not any("sizes" in note for note in read(content).notes)
