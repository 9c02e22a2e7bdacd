"""Give the notebooks' plain Markdown its look on the site and in print."""

import re

from docutils import nodes
from sphinx.application import Sphinx


def dress(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    for paragraph in doctree.findall(nodes.paragraph):
        if re.match(r"Figure \w+\.\d+\. ", paragraph.astext()):
            paragraph["classes"].append("owl-caption")
    if app.builder.format == "html":
        _fold_solutions(doctree)
    else:
        _label_hints(doctree)


def _fold_solutions(doctree: nodes.document) -> None:
    for section in doctree.findall(nodes.section):
        if re.match(r"Solution \d", section[0].astext()):
            opening = (
                '<details class="owl-solution"><summary>Show the solution</summary>'
            )
            section.insert(1, nodes.raw("", opening, format="html"))
            section.append(nodes.raw("", "</details>", format="html"))


def _label_hints(doctree: nodes.document) -> None:
    """Print drops HTML, and with it the word that marks a hint."""
    for raw in list(doctree.findall(nodes.raw)):
        if "<summary>Hint</summary>" in raw.astext():
            hint = raw.next_node(nodes.paragraph, siblings=True)
            hint.insert(0, nodes.emphasis("", "Hint. "))
