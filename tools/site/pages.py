"""Give the notebooks' plain Markdown its look on the site."""

import re

from docutils import nodes
from sphinx.application import Sphinx


def dress(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "html":
        return
    for paragraph in doctree.findall(nodes.paragraph):
        if re.match(r"Figure \w+\.\d+\. ", paragraph.astext()):
            paragraph["classes"].append("owl-caption")
    _fold_solutions(doctree)


def _fold_solutions(doctree: nodes.document) -> None:
    for section in doctree.findall(nodes.section):
        if re.match(r"Solution \d", section[0].astext()):
            opening = (
                '<details class="owl-solution"><summary>Show the solution</summary>'
            )
            section.insert(1, nodes.raw("", opening, format="html"))
            section.append(nodes.raw("", "</details>", format="html"))
