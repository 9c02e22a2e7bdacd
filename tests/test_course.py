import html
import json
import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy

from owlmodels.course import check, checks, sliders
from owlmodels.course.checks import Answer
from tools.notebooks import ROOT


@pytest.fixture
def shown(monkeypatch):
    bundles = []
    monkeypatch.setattr(sliders, "display", lambda bundle, raw: bundles.append(bundle))
    return bundles


def draw(value):
    fig, ax = plt.subplots(figsize=(1, 1))
    ax.set_title(1 / value)
    return fig


def test_frames_are_drawn_ahead_only_for_the_build(shown, monkeypatch):
    monkeypatch.delenv("OWLMODELS_FRAMES", raising=False)
    sliders.slider(draw, "Rate", [1, 0], alt="A title.")
    assert "application/vnd.jupyter.widget-view+json" in shown[0]
    assert "text/html" not in shown[0]

    monkeypatch.setenv("OWLMODELS_FRAMES", "1")
    with pytest.raises(ZeroDivisionError):
        sliders.slider(draw, "Rate", [1, 0], alt="A title.")
    sliders.slider(draw, "Owl's <rate>", np.arange(0.1, 0.35, 0.1), start=0.3, alt="A.")
    stops = re.search(r"data-stops='(.*?)'>", shown[1]["text/html"])[1]
    stops = json.loads(html.unescape(stops))
    assert stops["names"] == ["0.1", "0.2", "0.3"]
    assert len(set(stops["frames"])) == 3
    assert 'value="2"' in shown[1]["text/html"]


@pytest.mark.parametrize(
    ("values", "start", "message"), [([1], None, "2 to 41"), ([1, 2], 3, "start is 3")]
)
def test_bad_sliders(values, start, message):
    with pytest.raises(ValueError, match=message):
        sliders.slider(draw, "Rate", values, start=start, alt="A title.")


@pytest.mark.parametrize(
    ("exercise", "answer", "verdict"),
    [
        ("2.1", None, "not answered"),
        ("2.1", (24.3, 2.2, np.float32(101.1)), "Correct"),
        ("2.1", [24, 2.2, 101.1], "next year's adults"),
        ("2.1", 24.3, "should be 3 numbers"),
        ("2.2a", 35.2, "percentage"),
        ("2.2a", 0.35, "Close"),
        ("2.2a", float("nan"), "Not yet"),
        ("2.2a", "a third", "a single number"),
        ("3.1", sympy.sympify("z*(z - s_A) - f*s_J*s_S"), "Correct"),
        ("3.1", sympy.sympify("z*(z - s_A) + f*s_J*s_S"), "sign"),
        ("3.1", sympy.sympify("x*(x - s_A) - f*s_J*s_S"), "Not yet"),
        ("3.1", "z**2", "SymPy expression"),
        ("3.1", sympy.sympify("z >= 1"), "SymPy expression"),
    ],
)
def test_checks(exercise, answer, verdict, capsys):
    check(exercise, answer)
    assert verdict in capsys.readouterr().out


def test_an_unknown_exercise():
    with pytest.raises(ValueError, match="no check is named '99.1'"):
        check("99.1", 1)


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("owlmodels/course/answers/ch*.py")), ids=lambda p: p.stem
)
def test_each_foreseen_mistake_gets_its_own_pointer(path):
    names = re.findall(r"^def ex_(\w+)", path.read_text(), re.M)
    assert names
    for name in names:
        right: Answer = checks._look_up(f"{int(path.stem[2:])}.{name}")()
        for wrong, pointer in right.mistakes:
            assert checks._verdict(wrong, right) == f"Not yet. {pointer}", name
