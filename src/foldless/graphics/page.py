"""An HTML page that needs no other file and no network."""

import base64
import hashlib
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

from foldless.formats.output.atomic import require_page, write_text
from foldless.graphics.markup import Content, tag


def write_page(path: Path, title: str, *body: Content, script: str = "") -> None:
    style, script = asset("graphics/page.css"), script + asset("graphics/figures.js")
    policy = f"default-src 'none'; img-src data:; style-src {_digest(style)}; script-src {_digest(script)}"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        Element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"{title} · foldless report"),
        tag("link", rel="icon", href="data:,"),
        tag("style", style),
    )
    page = tag("html", head, tag("body", body, tag("script", script, type="module")), lang="en")
    require_page(path)
    write_text(path, f"<!DOCTYPE html>\n{tostring(page, 'unicode', method='html')}\n")


def fact_list(facts: Mapping[str, str]) -> Element:
    return tag("dl", ((tag("dt", heading), tag("dd", text)) for heading, text in facts.items()))


def asset(name: str) -> str:
    return files("foldless").joinpath(name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def section(heading: str, content: list[Element]) -> Element | None:
    return tag("section", tag("h2", heading), content) if content else None


def figure(picture: Element) -> Element:
    return tag("figure", picture, tag("button", "Save SVG", type="button"))
