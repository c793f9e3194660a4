"""Try an installed bicrest in an empty folder. Usage: python smoke.py CHECKOUT"""

import json
import subprocess
import sys
import sysconfig
import tempfile
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import bicrest

COMMAND = Path(sysconfig.get_path("scripts")) / "bicrest"


def check_files(source, installed):
    assert source != installed, "this is the checkout, not an installed copy"
    for path in source.rglob("*"):
        if path.is_file() and path.suffix not in (".pyc", ".so", ".pyd"):
            assert (installed / path.relative_to(source)).exists(), f"{path} is not installed"
    for path in installed.rglob("_[a-z]*.py"):
        assert path.with_suffix(EXTENSION_SUFFIXES[0]).exists(), f"{path} is not compiled"


def check_commands(folder):
    def run(line):
        return subprocess.check_output([COMMAND, *line.split()], cwd=folder)

    assert b"To repeat this search" in run("demo")
    (folder / "edges.csv").write_text("a,x\na,y\nb,x\nb,y\nc,y\n")
    run("search edges.csv --output best.json --report best.html")
    run("verify edges.csv best.json")
    result = json.loads((folder / "best.json").read_text())
    assert result["status"] == "optimal"
    assert [community["exact_influence"] for community in result["communities"]] == ["9/2"]
    assert "<script" in (folder / "best.html").read_text(encoding="utf-8")
    print(run("--version").decode().strip(), "works")


check_files(Path(sys.argv[1], "src", "bicrest").resolve(), Path(bicrest.__file__).parent.resolve())
with tempfile.TemporaryDirectory() as name:
    check_commands(Path(name))
