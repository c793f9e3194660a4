import pytest

from bicrest.methods.mean import heaviest, nodes, space
from bicrest.methods.mean.bound import _credits
from bicrest.methods.mean.branch import partial
from bicrest.methods.mean.local.moves import LocalSearch


@pytest.fixture
def no_local_search(monkeypatch):
    """Local search finds most answers first, and so hides a rule that cuts too much."""
    for move in ("_climb", "vary_best", "_branch"):
        monkeypatch.setattr(LocalSearch, move, lambda *_: None)


@pytest.fixture
def as_if_huge(peeled_late, monkeypatch):
    """Never peel the core, so that partial nodes meet vertices outside it too."""
    monkeypatch.setattr(space.SearchSpace, "peeled", lambda self: self)


@pytest.fixture
def peeled_late(monkeypatch):
    """Start from one vertex of each layer and no core, and make a whole node only at need."""
    monkeypatch.setattr(space, "PEELED_EDGES", 0)
    monkeypatch.setattr(nodes, "FIRST_TAKEN", 1)
    monkeypatch.setattr(nodes, "NARROWED_SHARE", 0)
    monkeypatch.setattr(_credits, "BUCKET_BITS", 2)
    monkeypatch.setattr(_credits, "MOST_OFFERS", 1)
    monkeypatch.setattr(partial, "WHOLE_RATIO", 0)
    monkeypatch.setattr(heaviest, "_FEWEST_SORTED", 1)
    monkeypatch.setattr(heaviest, "_SAMPLE", 5)
