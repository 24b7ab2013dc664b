"""Drive the page in Chromium, as a user would."""

from contextlib import contextmanager

import numpy as np
import pytest
from playwright.sync_api import expect

PATIENCE_MS = 45_000
PHONE = {"width": 360, "height": 740}
ELSEWHERE = "music.test"
"""A name for the test server that Chromium does not take for localhost."""
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--disable-gpu",
    "--no-first-run",
    "--no-proxy-server",
    f"--host-resolver-rules=MAP {ELSEWHERE} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
SPY = """
window.spied = { tones: [], microphones: [] };
const spy = (owner, name, note) => {
  const original = owner?.[name];
  if (owner) owner[name] = function (...args) {
    const result = original.apply(this, args);
    note(this, args, result);
    return result;
  };
};
spy(AudioParam.prototype, "setValueAtTime", (_, [hz]) => spied.tones.push(hz));
spy(navigator.mediaDevices, "getUserMedia", (_, __, opened) =>
  opened.then((stream) => spied.microphones.push(stream.getAudioTracks()[0]), () => {}));
"""
"""Notes what the page plays and records, without changing it."""

expect.set_options(timeout=PATIENCE_MS)


@contextmanager
def visit(browser, url, **options):
    """A page that must raise no error, break no policy and load nothing from another host."""
    faults = []
    with browser.new_context(viewport=PHONE, **options) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.add_init_script(SPY)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line))
        page.on("request", lambda request: url not in request.url and faults.append(request))
        page.goto(url)
        yield page
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert not faults


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def go_to(page, view):
    page.get_by_role("navigation").get_by_role("link", name=view).click()
    expect(page).to_have_title(f"{view} · Hanauta")


def choose(page, data):
    file = {"name": "hum.wav", "mimeType": "audio/wav", "buffer": data}
    page.locator("[data-view]:not([hidden]) input[type=file]").set_input_files(file)


def until(page, condition):
    """`wait_for_function` evaluates a string in the page, which the page's policy forbids."""
    for _ in range(PATIENCE_MS // 50):
        if page.evaluate(condition):
            return
        page.wait_for_timeout(50)
    pytest.fail(f"never true: {condition}")


def player(name):
    """An expression for a property of the page's audio element."""
    return f"document.querySelector('audio').{name}"


def pitches_played(page):
    until(page, "spied.tones.length")
    return [round(69 + 12 * np.log2(hz / 440)) for hz in page.evaluate("spied.tones.splice(0)")]
