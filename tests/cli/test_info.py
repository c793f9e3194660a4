"""`bicrest info`, and the input options that it shares with the other commands."""

import json

import click
import pytest
from click.testing import CliRunner

from bicrest.cli import main
from bicrest.cli.inputs import input_options

ORDERS = "user;item;price\na;x;1,5\na;x;1\na;y;2\nb;x;4\nb;y;4\n;z;1\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "orders.csv").write_text(ORDERS)


def info(*arguments, **settings):
    return CliRunner().invoke(main, ["info", *arguments], **settings)


def test_json():
    done = info("-", "--upper-weights", "sum:price", "--format", "json", input=ORDERS)
    answer = json.loads(done.stdout)
    assert (answer["upper"], answer["lower"], answer["edges"]) == (2, 2, 4)
    assert answer["weights"]["upper"] == {"min": 4.5, "median": 6.25, "max": 8}
    assert answer["cores"] == [{"alpha": 1, "max_beta": 2}, {"alpha": 2, "max_beta": 2}]
    assert answer["reading"]["delimiter"] == "semicolon"
    assert "skipped 1 row with an empty id (line 7)" in done.stderr


def test_table():
    lines = info("orders.csv").stdout.splitlines()
    assert "Rows     6 read, 1 skipped, 1 repeat merged" in lines
    assert "Upper layer (user): 2 vertices" in lines
    assert lines[-1].split() == ["beta", "up", "to", "2", "2"]


def test_bad_input_exits_2():
    done = info("orders.csv", "--lower", "product")
    assert (done.exit_code, done.stdout) == (2, "")
    assert "'user', 'item', 'price'" in done.stderr


def test_a_source_knows_its_files_and_repeats_its_flags(tmp_path):
    def parsed(words):
        return click.command()(input_options(lambda source: source)).main(
            words, standalone_mode=False
        )

    (tmp_path / "w.csv").write_text("id,age\na,1\nb,2\n")
    source = parsed(["orders.csv", "--no-header", "--upper-weights", "w.csv:age", "--upper", "1"])
    assert [path.name for path in source.paths] == ["orders.csv", "w.csv"]
    assert parsed(source.arguments()) == source
