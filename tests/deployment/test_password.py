"""The limit on guessing, on an application that has nothing but the password."""

from types import SimpleNamespace

import flask
import pytest

from dashboard import password

RIGHT = "contraseña"


def guarded(by=RIGHT):
    server = flask.Flask(__name__)
    password.require_password(server, by, b"secret")
    server.get("/")(lambda: "in")
    return server


@pytest.fixture
def server():
    return guarded()


def status(browser, given, address="192.0.2.1"):
    credentials = given and ("anyone", given)
    return browser.get("/", auth=credentials, environ_overrides={"REMOTE_ADDR": address}).status_code


def guess(server, times):
    return [status(server.test_client(), f"guess {number}") for number in range(times)]


def test_past_the_limit_a_guesser_learns_nothing_until_a_minute_has_passed(server, monkeypatch, caplog):
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr(password, "time", clock)
    assert guess(server, 32) == [401] * 30 + [429] * 2
    clock.monotonic = lambda: 59
    assert status(server.test_client(), RIGHT) == 429
    assert caplog.messages == ["An address has reached the limit on wrong passwords"]
    clock.monotonic = lambda: 61
    assert status(server.test_client(), RIGHT) == 200


def test_a_guesser_shuts_out_neither_a_known_browser_nor_another_address(server):
    colleague = server.test_client()
    assert status(colleague, RIGHT) == 200
    assert guess(server, 31)[-1] == 429
    assert status(colleague, RIGHT) == 200
    assert status(server.test_client(), RIGHT, "192.0.2.2") == 200


def test_being_asked_for_the_password_and_giving_it_are_not_guesses(server):
    for _ in range(40):
        assert [status(server.test_client(), given) for given in (None, RIGHT)] == [401, 200]


def test_the_cookie_does_not_replace_the_password_or_outlive_it(server):
    browser = server.test_client()
    status(browser, RIGHT)
    assert [status(browser, given) for given in (None, "wrong")] == [401, 401]

    changed = guarded(by="another")
    guess(changed, 30)
    for cookie in (browser.get_cookie(password.COOKIE).value, "ñ"):
        (former := changed.test_client()).set_cookie(password.COOKIE, cookie)
        assert status(former, "another") == 429
