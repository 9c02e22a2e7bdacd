"""The book's Sphinx extension: its address, its execution and its page furniture."""

from sphinx.application import Sphinx

from tools.site import address, execution, pages, printing


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_config_value("owl_fingerprint", "", "env")
    app.connect("config-inited", address.configure)
    app.connect("config-inited", execution.configure)
    app.connect("env-before-read-docs", execution.run_ahead)
    app.connect("doctree-resolved", pages.dress)
    app.connect("doctree-resolved", printing.arrange)
    return {"parallel_read_safe": True}
