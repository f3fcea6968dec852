import flask
import pytest

from dashboard import cache


@pytest.fixture
def folder(brote_home):
    server = flask.Flask(__name__)
    cache.attach_cache(server)
    with server.app_context():
        yield brote_home / "cache"


def test_a_value_is_computed_once_for_each_identity_and_kept_on_disk(folder):
    assert [cache.cached(lambda n=n: n, "a", key) for n, key in enumerate("xyx")] == [0, 1, 0]
    assert len(list(folder.iterdir())) == 2


@pytest.mark.parametrize("damage", [b"", b"\0\0\0\0garbage", b"\0\0\0\0cgone\nThing\n."])
def test_a_damaged_entry_is_computed_again(folder, damage):
    cache.cached(lambda: "old", "key")
    next(folder.iterdir()).write_bytes(damage)
    assert cache.cached(lambda: "new", "key") == "new"


def test_the_cache_stays_within_its_bytes(folder, monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 10_000)
    monkeypatch.setattr(cache, "WRITES_BETWEEN_TRIMS", 1)
    for key in range(30):
        cache.cached(lambda: bytes(1000), str(key))
    assert 5000 < sum(path.stat().st_size for path in folder.iterdir()) <= 10_000
