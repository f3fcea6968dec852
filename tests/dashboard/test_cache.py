import pickle
import shutil

import flask
import pytest

from dashboard import cache


@pytest.fixture
def folder(brote_home, monkeypatch):
    monkeypatch.setenv("BROTE_CACHE_MB", "1")
    server = flask.Flask(__name__)
    cache.attach_cache(server, b"secret")
    with server.app_context():
        yield brote_home / "cache"


class Noticed:
    """Leaves a file behind if it is ever unpickled."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_a_value_is_computed_once_for_each_identity_and_kept_on_disk(folder):
    assert [cache.cached(lambda n=n: n, "a", key) for n, key in enumerate("xyx")] == [0, 1, 0]
    assert len(list(folder.iterdir())) == 2


@pytest.mark.parametrize(
    "damage",
    [
        lambda _: b"",
        lambda _: b"\0\0\0\0garbage",
        lambda old: old[:-3],
        lambda old: old.replace(b"old", b"odd"),
    ],
    ids=["empty", "garbage", "cut short", "one letter changed"],
)
def test_a_damaged_entry_is_computed_again_and_mended(folder, damage):
    cache.cached(lambda: "old", "key")
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [cache.cached(lambda value=value: value, "key") for value in ("new", "newer")] == ["new", "new"]


@pytest.mark.parametrize("kept", [4, 36], ids=["as Flask-Caching writes it", "under the old signature"])
def test_an_entry_that_the_server_did_not_write_is_never_unpickled(folder, tmp_path, kept):
    cache.cached(lambda: "old", "key")
    (entry,) = folder.iterdir()
    entry.write_bytes(entry.read_bytes()[:kept] + pickle.dumps(Noticed(tmp_path / "unpickled")))
    assert cache.cached(lambda: "new", "key") == "new"
    assert not (tmp_path / "unpickled").exists()


def test_an_entry_is_good_only_under_its_own_key(folder):
    for key in "ab":
        cache.cached(lambda key=key: key, key)
    first, second = folder.iterdir()
    shutil.copy(first, second)
    assert [cache.cached(lambda key=key: key, key) for key in "ab"] == ["a", "b"]


def test_the_cache_never_passes_its_bytes_and_keeps_the_newest(folder):
    sizes = []
    for key in range(150):
        cache.cached(lambda: bytes(20_000), str(key))
        sizes.append(sum(path.stat().st_size for path in folder.iterdir()))
    cache.cached(lambda: bytes(2_000_000), "larger than the whole cache")
    assert 800_000 < sum(path.stat().st_size for path in folder.iterdir()) <= max(sizes) <= 1_000_000
    assert [len(cache.cached(bytes, key)) for key in ("0", "149")] == [0, 20_000]


def test_the_cache_works_again_after_its_folder_is_deleted(folder):
    cache.cached(lambda: 1, "key")
    shutil.rmtree(folder)
    assert [cache.cached(lambda value=value: value, "key") for value in (2, 3)] == [2, 2]
