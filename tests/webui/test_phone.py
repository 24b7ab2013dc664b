"""A phone in the household: Chromium at a phone's size, over HTTPS on loopback."""

import re
import shutil

import pytest
from playwright.sync_api import expect

from tests.webui.browsing import choose, go_to, player, press, until, visit
from tests.webui.client import client_of
from webui import create_app
from webui.pairing import Pairing
from webui.server.certificate import own_tls_context

PHONE = {"ignore_https_errors": True, "has_touch": True, "permissions": ["microphone"]}


@pytest.fixture
def household(home, serve, tmp_path):
    """The server's address, its pairing link, and a client that needs no pairing."""
    library, pairing = shutil.copytree(home, tmp_path / "library"), Pairing(tmp_path / "secret")
    app = create_app(library, teach=True)
    pairing.guard(app)
    with serve(app, tls=own_tls_context(tmp_path, []), admits=pairing.admits) as url:
        yield url, url + pairing.link_path[1:], client_of(library)


def test_from_pairing_to_teaching(browser, household, microphone, hum):
    url, link, admin = household
    melody = f"/api/v1/songs/{admin.song('amazing hymns')['id']}/melody?melody=1"
    microphone.write_bytes(hum("Amazing Grace", start_s=16, seconds=25))
    with visit(browser, url, **PHONE) as page:
        expect(page.get_by_role("heading")).to_have_text("Pair this browser")
        assert page.request.get(f"{url}api/v1/songs").status == 401
        page.goto(link)
        assert page.url == url

        press(page, "Hum")
        expect(page.get_by_role("status")).to_contain_text("Found “Amazing Grace")
        assert page.evaluate("spied.microphones[0].readyState") == "ended"

        best = page.locator(".match").first
        best.get_by_role("button", name="Play this part").click()
        until(page, f"{player('played')}.length")
        assert 15 < page.evaluate(f"{player('played')}.start(0)") < 20
        assert page.evaluate("navigator.mediaSession.metadata.album") == "Old Hymns"

        best.get_by_role("link").click()
        expect(page.get_by_role("heading", level=1)).to_have_text("Amazing Grace")
        assert not page.evaluate(player("paused"))
        press(page, "That’s the one")
        expect(page.get_by_role("button", name="Undo")).to_be_focused()
        assert admin.get(melody).status_code == 200

        page.reload()
        expect(page.locator("mark").first).to_have_text("I once was lost")
        press(page, "Undo")
        expect(page.get_by_role("button", name="Undo")).to_be_hidden()
        assert admin.get(melody).status_code == 404

        page.go_back()
        expect(best.locator(".title")).to_contain_text("Amazing Grace")


def test_a_song_from_the_list_is_taught_in_japanese(browser, household, stray_hum):
    url, link, admin = household
    with visit(browser, url, locale="ja-JP", **PHONE) as page:
        page.goto(link)
        choose(page, stray_hum)
        page.get_by_role("link", name="曲一覧から選べます").click()
        page.get_by_role("searchbox").fill("silent")
        expect(page.get_by_role("status")).to_have_text("1 曲")
        press(page, "この曲です")
        expect(page.get_by_role("button", name="取り消す")).to_be_visible()
        assert admin.hum("search", stray_hum).json["matches"][0]["title"] == "Silent Night"

        page.context.clear_cookies()
        press(page, "取り消す")
        expect(page.locator(".songs .problem")).to_contain_text("ペアリングが解除されました")


def test_a_song_has_a_page_that_plays_pauses_and_seeks(browser, household):
    url, link, _ = household
    with visit(browser, url, **PHONE) as page:
        page.goto(link)
        go_to(page, "Songs")
        page.get_by_role("link", name="Amazing Grace", exact=True).click()
        expect(page.locator(".album")).to_have_text(re.compile("^Old Hymns · 1971 · 0:"))
        expect(page.locator(".about-song img")).to_have_js_property("naturalWidth", 8)
        expect(page.locator(".versions .title")).to_have_text(["Amazing Grace (score)"])

        press(page, "That saved a wretch like me")
        until(page, f"{player('played')}.length")
        assert page.evaluate(f"{player('played')}.start(0)") == pytest.approx(8, abs=0.1)
        page.get_by_role("region", name="Player").get_by_label("Pause").click()
        page.get_by_role("slider").fill("17")
        expect(page.locator(".sung")).to_have_text("I once was lost")
        assert page.evaluate(f"[{player('paused')}, {player('currentTime')}]") == [True, 17]
        press(page, "Close the player")
        expect(page.get_by_role("slider")).to_be_hidden()

        page.goto(f"{url}#song/0000")
        expect(page.get_by_role("alert")).to_have_text("This song is not in the library any more.")
