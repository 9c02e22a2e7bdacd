"""Biles and Noon: the timber arithmetic, and the three- and four-stage models."""

from collections.abc import Iterator
from dataclasses import replace

import sympy

import owlmodels as owl
from ledger_rows.row import Row, claim, number, unchecked
from owlmodels import published
from owlmodels.demography import symbolic
from owlmodels.demography.symbolic import f, f_Y, s_A, s_J, s_S, z


def rows() -> Iterator[Row]:
    lives = [published.FOREST_SERVICE, published.LANDE_ROUNDED]
    yield number("Profit given up, billions", "2.2", 550 * 1000 * 4000 / 1e9, chapter=1)
    yield number(
        "Timber for one pair, millions",
        "8",
        2000 * 4000 / 1e6,
        chapter=1,
        note="At 2,000 acres a pair, where the row above takes 1,000.",
    )
    yield unchecked(
        "Numbers of pairs; shares of the states' economies",
        "1,500; 44% and 28%",
        why="Quoted from other sources, not derived.",
        chapter=1,
    )
    rates = [owl.three_stage(life).growth_rate for life in lives]
    yield number("Table 1: λ", "1.046; 0.96", rates, chapter=2)
    yield from _algebra()

    falls = [x.growth_rate - owl.four_stage(x, 0).growth_rate for x in lives]
    yield claim(
        "Fall in λ if two-year-olds do not breed",
        "about 0.01",
        "; ".join(f"{fall:.4f}" for fall in falls),
        holds=max(falls) <= 0.01,
        test="no more than 0.01 for either set of rates",
        chapter=3,
    )
    halved = [replace(x, fecundity=x.fecundity / 2).growth_rate for x in lives]
    cut = [replace(x, adult_survival=0.9 * x.adult_survival).growth_rate for x in lives]
    yield claim(
        "Halving another rate, against a tenth off adult survival",
        "the second is worse",
        f"λ = {halved[0]:.3f} against {cut[0]:.3f} (Forest Service)",
        holds=all(a > b for a, b in zip(halved, cut, strict=True)),
        test="holds for both sets of rates",
        chapter=4,
    )
    yield unchecked(
        "Confidence intervals for Table 1",
        "they straddle 1",
        why="No sample sizes are given for the Forest Service's rates. Lande's do.",
        chapter=4,
    )


def _by_power(formula: sympy.Expr) -> str:
    """Typeset term by term, so that a long formula can break across lines."""
    terms = sympy.Poly(sympy.expand(formula), z).terms()
    parts = [sympy.latex(sympy.factor(c) * z**power) for (power,), c in terms]
    signed = [parts[0], *(p if p[0] == "-" else f"+ {p}" for p in parts[1:])]
    return " ".join(f"${part}$" for part in signed)


def _algebra() -> Iterator[Row]:
    three = symbolic.characteristic_polynomial(symbolic.three_stage_matrix())
    four = symbolic.characteristic_polynomial(symbolic.four_stage_matrix())
    young = s_J * s_S
    cubic = z**3 - s_A * z**2 - young * f * z + young * s_A * (f - f_Y)
    for source, printed, derived, differs in [
        ("Figure 1 and its quadratic", z**2 - s_A * z - young * f, three / z, ""),
        (
            "Figure 2 and its cubic",
            cubic,
            four / z,
            "In the text we worked from, one fecundity and one sign are wrong. "
            "The four-stage test for growth inherits both.",
        ),
        (
            "Three-stage test for growth",
            s_A + young * f_Y,
            1 - three.subs(z, 1),
            "The text we worked from has the two-year-olds' fecundity for the adults'.",
        ),
    ]:
        yield claim(
            source,
            _by_power(printed),
            _by_power(derived),
            holds=sympy.simplify(printed - derived) == 0,
            test="equal as formulas",
            exact=True,
            chapter=3,
            differs=differs,
        )
