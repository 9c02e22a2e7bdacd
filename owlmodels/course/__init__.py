"""What the notebooks need beside the models: figures, sliders, tables and answer checks."""

from owlmodels._optional import require

for _module in ("IPython", "ipywidgets", "matplotlib"):
    require(_module, extra="course")

from owlmodels.course.checks import check  # noqa: E402
from owlmodels.course.figures import show, table, use_style  # noqa: E402
from owlmodels.course.sliders import slider  # noqa: E402

__all__ = ["check", "show", "slider", "table", "use_style"]
