"""The life-cycle graph of a stage matrix."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch

_RADIUS = 0.19


def life_cycle(stages: Sequence[str], arrows: Mapping[tuple[int, int], str]) -> Figure:
    """Draw ``stages`` in a row, with a labelled arrow for each (origin, destination).

    Arrows that run backwards are births, and are dashed.
    """
    fig, ax = plt.subplots(figsize=(5.6, 2.7))
    for i, stage in enumerate(stages):
        ax.add_patch(Circle((i, 0), _RADIUS, facecolor="#E3F0F8", edgecolor="C0"))
        ax.text(i, 0, stage, ha="center", va="center", size=16)
    for (origin, end), label in arrows.items():
        span = origin - end
        colour, line = ("C1", "--") if span > 0 else ("C0", "-")
        if span == 0:
            ends, bend = ((end + 0.13, 0.14), (end + 0.13, -0.14)), -1.9
            place = (end + 0.41, -0.23)
        elif span > 0:
            ends, bend = ((origin, _RADIUS), (end - 0.04 * span, _RADIUS)), 0.5
            place = (end + span / 2, _RADIUS + span / 4 - 0.12)
        else:
            ends, bend = ((origin + _RADIUS, 0), (end - _RADIUS, 0)), 0
            place = (end - 0.5, -0.13)
        ax.add_patch(
            FancyArrowPatch(
                *ends,
                connectionstyle=f"arc3,rad={bend}",
                arrowstyle="-|>",
                mutation_scale=16,
                color=colour,
                linestyle=line,
                linewidth=1.6,
            )
        )
        ax.text(*place, label, ha="center", va="center", size=14)
    last = len(stages) - 1
    ax.set(xlim=(-0.3, last + 0.6), ylim=(-0.35, 0.25 + last / 4), aspect="equal")
    ax.axis("off")
    return fig
