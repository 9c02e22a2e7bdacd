"""The built site, in Chromium, served on loopback."""

import threading
from functools import cache, partial
from html.parser import HTMLParser
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tools.notebooks import BOOK, ROOT

SITE = ROOT / "_build" / "html"
SOURCES = [*BOOK.glob("*.*"), *BOOK.glob("*/*.*")]
PAGES = sorted(
    path.relative_to(ROOT).with_suffix(".html").as_posix()
    for path in SOURCES
    if path.suffix in (".md", ".ipynb") and not path.parent.name.startswith(".")
)
PHONE, DESKTOP = {"width": 375, "height": 740}, {"width": 1366, "height": 900}
AXE = {"resultTypes": ["violations"], "preload": False}
pytestmark = pytest.mark.skipif(not SITE.is_dir(), reason="run `make book` first")


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def address():
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(Quiet, directory=SITE)
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture
def visit(browser, address):
    """Open a page. Requests to other hosts are stopped, and fail the test."""
    context, problems = browser.new_context(reduced_motion="reduce"), []
    context.set_default_timeout(90_000)
    context.route(
        lambda url: not url.startswith(address),
        lambda route: (problems.append(route.request.url), route.abort()),
    )
    page = context.new_page()
    page.on("response", lambda r: r.status < 400 or problems.append(r.url))
    page.on("pageerror", lambda e: "THEBE_JS_URL" in str(e) or problems.append(str(e)))

    def open_page(name, size=DESKTOP):
        page.set_viewport_size(size)
        page.goto(address + name)
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        return page

    yield open_page
    context.close()
    assert not problems


@pytest.mark.parametrize("name", PAGES)
def test_page(visit, name):
    page = visit(name)
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    assert page.locator("article .math:not(:has(mjx-container))").count() == 0
    assert page.locator("mjx-merror, mjx-mtext[style*=red]").count() == 0
    prose = page.locator("article :is(p, li, td, th):not(:has(code))").all_inner_texts()
    assert not [text for text in prose if "$" in text or "**" in text]
    for picture in page.locator("article img").all():
        assert len((picture.get_attribute("alt") or "").split()) >= 8

    for slider in page.locator(".owl-slider").all():
        seen = set()
        for key in ("Home", "End", "ArrowLeft"):
            slider.get_by_role("slider").press(key)
            seen.add(slider.locator("img").get_attribute("src"))
        assert len(seen) > 1, slider.inner_text()

    for size, theme in [(DESKTOP, "light"), (PHONE, "dark")]:
        page.set_viewport_size(size)
        page.evaluate(f"document.documentElement.dataset.theme = '{theme}'")
        page.wait_for_timeout(400)  # the theme fades between colours
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]
        assert not page.evaluate(CLIPPED)
        found = Axe().run(page, "article.bd-article", AXE).response["violations"]
        serious = [
            (
                each["id"],
                each["nodes"][0]["html"][:200],
                each["nodes"][0]["failureSummary"],
            )
            for each in found
            if each["impact"] in ("serious", "critical")
        ]
        assert not serious, theme


CLIPPED = """() => {
  const edge = document.documentElement.clientWidth;
  const boxes = "article :is(p, li, h1, h2, img, table, span.math > mjx-container)";
  return [...document.querySelectorAll(boxes)]
    .filter(box => !box.parentElement.closest("table"))
    .filter(box => box.getBoundingClientRect().right > edge)
    .map(box => box.textContent.slice(0, 80));
}"""


def test_a_hint_and_a_solution_open_on_request(visit):
    page = visit("book/02-three-stages.html")
    hint = page.get_by_text("Find next year’s adults first")
    expect(hint).to_be_hidden()
    page.get_by_text("Hint", exact=True).first.click()
    expect(hint).to_be_visible()
    page.get_by_role("link", name="Worked solution").nth(-5).click()
    expect(page.get_by_text("Survival comes first")).to_be_visible()
    expect(page.get_by_text("each adult must be replaced")).to_be_hidden()


def test_the_phone_menu_opens(visit):
    page = visit("book/02-three-stages.html", PHONE)
    link = page.locator(".bd-sidebar-primary").get_by_text("The owl and the argument")
    expect(link).not_to_be_in_viewport()
    page.locator(".primary-toggle:visible").click()
    expect(link).to_be_in_viewport()


class Links(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.targets, self.anchors = set(), {""}
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self.anchors.add(found.get("id"))
        if tag == "a" and found.get("href"):
            self.targets.add(found["href"])


def test_links_within_the_site_arrive():
    links, broken = cache(Links), []
    for page in (SITE / name for name in PAGES):
        for link in map(urlsplit, links(page).targets):
            if link.scheme:
                continue
            path = (page.parent / unquote(link.path)).resolve() if link.path else page
            if not path.is_file() or (
                link.fragment and unquote(link.fragment) not in links(path).anchors
            ):
                broken.append(f"{page.name}: {link.geturl()}")
    assert not broken
