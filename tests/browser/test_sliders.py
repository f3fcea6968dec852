"""A slider's thumb, its box and the scenario stay in step, whatever the user does between them."""

from playwright.sync_api import expect

from tests.browser.explore import Explore
from tests.scenarios import document

BETA = "Transmission rate β"


def agreed_value(explore):
    beta = explore.scenario["parameters"]["beta"]
    expect(explore.slider(BETA)).to_have_attribute("aria-valuenow", f"{beta:g}")
    expect(explore.page.get_by_label(f"{BETA}, exact value")).to_have_value(f"{beta:g}")
    return beta


def centre(element):
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_typing_keys_and_refusals_do_not_part_the_thumb_from_the_scenario(page, server_without_data):
    explore = Explore(page, server_without_data, document())
    page.get_by_label(f"{BETA}, exact value").fill("0.55")
    explore.drag(explore.slider(BETA), 80)
    dragged = agreed_value(explore)
    assert dragged > 0.8

    x, y = centre(explore.slider(BETA))
    page.mouse.down()
    page.mouse.move(x - 20, y)
    page.keyboard.press("Control")
    page.mouse.move(x - 120, y, steps=3)
    page.mouse.up()
    kept = agreed_value(explore)
    assert kept < dragged - 0.5

    explore.type_exact(BETA, 5000)
    expect(explore.slider(BETA)).to_have_attribute("aria-valuenow", f"{kept:g}")
    expect(explore.slider(BETA)).to_have_attribute("aria-valuemax", "1.5")
    explore.slider(BETA).press("ArrowRight")
    stepped = agreed_value(explore)
    assert stepped == round(kept + 0.01, 2)
    expect(page.locator(".note-error")).to_have_count(0)

    page.mouse.click(x, y, delay=40)
    page.keyboard.press("Control+z")
    assert agreed_value(explore) == stepped


def test_a_finger_moves_a_slider_by_its_thumb_and_swipes_past_its_track(new_page, server_without_data):
    page = new_page(has_touch=True, viewport={"width": 820, "height": 1180})
    explore, touch = Explore(page, server_without_data, document()), page.context.new_cdp_session(page)

    def swipe(x, y, dx, dy):
        for step, kind in enumerate(("touchStart", "touchMove", "touchMove")):
            points = [{"x": x + step * dx / 2, "y": y + step * dy / 2}]
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    x, y = centre(explore.slider(BETA))
    swipe(x, y, 40, 0)
    moved = agreed_value(explore)
    assert moved > 0.6
    swipe(x + 110, y, 0, -80)
    assert agreed_value(explore) == moved
