"""JSON Lines, arrays, and the layouts of pandas."""

import gzip
import json
import random
from fractions import Fraction

import pytest
from small_shop import EDGES, ORDERS, ROWS, SPENT

from bicrest.readers.formats import json_table
from bicrest.readers.source import decoding

RECORDS = ORDERS.to_dict("records")
LINES = "".join(json.dumps(record) + "\n" for record in RECORDS)
FORMS = {
    "lines": LINES,
    "packed": gzip.compress(LINES.encode()),
    "from Windows": LINES.replace("\n", "\r\n\r\n").encode("utf-16"),
    "with a mark": LINES.encode("utf-8-sig"),
    "array": json.dumps(RECORDS),
    "indented": json.dumps(RECORDS, indent=2),
    "indented objects": "".join(json.dumps(record, indent=2) for record in RECORDS),
    "under a key": json.dumps({"count": 15, "reviews": RECORDS}),
    "arrays with a header": json.dumps([list(ORDERS), *ROWS]),
    "printed by Python": "\n".join(map(repr, RECORDS)),
    "lists by column": json.dumps(ORDERS.to_dict("list")),
    **{form: ORDERS.to_json(orient=form) for form in ("columns", "index", "split")},
    "table": ORDERS.to_json(orient="table", index=False),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("block", [5, 1 << 20])
def test_each_form_gives_the_same_graph(read, monkeypatch, form, block):
    monkeypatch.setattr(decoding, "BLOCK", block)
    graph = read(FORMS[form], upper_weights="sum:qty")
    assert set(graph.edges()) == EDGES
    assert graph.upper_weights() == SPENT


def test_values_stay_as_written(read):
    content = (
        '{"by": {"id": 9007199254740993}, "i": "007", "w": 0.12345678901234567, "x": [{}]}\n'
        '{"i": 7.0, "w": true, "by": {"id": "a\\u00e9"}, "x": "other"}\n'
        '{"i": null, "by": {"id": 1}}\n'
    )
    graph = read(content, upper="by.id", lower="i", upper_weights="sum:w", decimal="comma")
    assert list(graph.edges()) == [("9007199254740993", "007"), ("aé", "7")]
    assert list(graph.upper_weights().values()) == [Fraction("0.12345678901234567"), 1]
    assert "skipped 1 row with an empty id (line 3)" in graph.notes[0]


def test_a_key_may_first_occur_late(read, monkeypatch):
    monkeypatch.setattr(json_table, "_SAMPLE", 2)
    content = LINES + '{"customer": "gus", "product": "tea", "votes": 4}'
    assert read(content, upper_weights="sum:votes", default_weight=0).upper_weights()["gus"] == 4


@pytest.mark.parametrize(
    "second", ['{"a": 1.5, "b": 2}', '[{"id": "a", "w": 1.5}, {"id": "b", "w": 2}]']
)
def test_weights_from_json(read, write, second):
    graph = read("a,x\nb,x\n", upper_weights=write(second, "w.json"))
    assert graph.upper_weights() == {"a": 1.5, "b": 2}


def test_nodes_and_links_are_read_only_on_request(read, refusal):
    content = '{"nodes": [{"id": "a"}], "links": [{"w": 1, "source": "a", "target": "x"}]}'
    assert "--input-format table" in refusal(content)
    assert list(read(content, input_format="table").edges()) == [("a", "x")]


def test_objects_of_neighbours(read):
    graph = read('{"a": {"x": 2, "y": null}, "b": {"x": 3}}', lower_weights="sum:value")
    assert graph.lower_weights() == {"x": 5}


def test_a_table_that_starts_with_a_bracket_is_no_json(read):
    assert read("[deleted],x\n[1],x\n{a},y\n").upper_ids() == ["[deleted]", "[1]", "{a}"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (LINES[:-9], "line 15: the JSON is cut off"),
        (LINES + "oops\n" + LINES, "line 16: the JSON"),
        (json.dumps(RECORDS)[:-1], "cut off"),
        (LINES + "[1, 2]\n", "line 16: ['1', '2'] is not an object"),
        (LINES + '{"customer": {"a": 1}}', "line 16: 'customer' holds"),
        ("[" * 100_000, "Too deeply nested"),
        ("[]", "is empty"),
        ("// reviews\n" + LINES, "is JSON from line 2 on"),
        (LINES.encode() + b'{"customer": "\xe9"}', "line 16: it is not utf-8"),
    ],
    ids=range(9),
)
def test_refusals(refusal, content, words):
    assert words in refusal(content)


def test_the_limit_on_a_line_holds_for_each_record(read, refusal, monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK", 50)
    monkeypatch.setattr(decoding, "MAX_LINE", 200)
    assert read(FORMS["array"]).edge_count == 15
    assert "line 16: a record is longer than the limit" in refusal(LINES + '{"a": "' + "x" * 999)


def test_what_json_wrote_comes_back_and_no_part_of_an_array_does(read, refusal, monkeypatch):
    rng = random.Random(0)

    def label():
        return rng.choice(
            [rng.randint(-9, 10**20), "z" + "".join(rng.choices('a"\\{[,é😀\n', k=3)) + "z"]
        )

    for _ in range(50):
        monkeypatch.setattr(decoding, "BLOCK", rng.choice([1, 7, 1000]))
        records = [{"u": label(), "n": [label(), None, 1e-7], "i": label()} for _ in range(4)]
        style = {"indent": rng.choice([None, 1]), "ensure_ascii": rng.random() < 0.5}
        array = json.dumps(records, **style)
        for content in (array, "\n".join(json.dumps(record, **style) for record in records)):
            graph = read(content, upper="u", lower="i")
            assert set(graph.edges()) == {(str(r["u"]), str(r["i"])) for r in records}
        assert "cut off" in refusal(array[: rng.randrange(9, len(array))], upper="u", lower="i")


def test_row_numbers_beside_a_schema_are_no_ids(read):
    assert set(read(ORDERS.to_json(orient="table")).edges()) == EDGES
