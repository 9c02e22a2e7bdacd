"""Lande (1988): growth rate, sensitivity, varying years and truncation."""

import math
from collections.abc import Iterator
from dataclasses import replace

import owlmodels as owl
from ledger_rows.row import Row, claim, number, unchecked
from owlmodels import published

LIFE = published.LANDE


def rows() -> Iterator[Row]:
    yield unchecked(
        "Table 1",
        "six rates",
        why="Field estimates, which we take as inputs.",
        chapter=2,
    )
    yield number("Survival to age 3", "0.0722", LIFE.survivorship(3), chapter=3)
    yield number("λ", "0.961", LIFE.growth_rate, chapter=3)
    yield from _table_2()

    rough = owl.Environment(survival_cv=0.1, fecundity_cv=5, correlation=1)
    yield number(
        "Equation 5: Λ/λ",
        "0.98",
        owl.tuljapurkar(LIFE, rough) / LIFE.growth_rate,
        chapter=5,
        note="Simulation gives a smaller loss, as such rates cannot correlate fully.",
    )
    yield from _truncation()
    yield number(
        "λ with an adult survival of 0.80",
        "0.83",
        replace(LIFE, adult_survival=0.8).growth_rate,
        chapter=4,
        differs="We use Table 1's other rates. His are only said to be similar to them.",
    )
    yield unchecked(
        "His earlier estimate of λ",
        "0.92",
        why="Its rates are in an unpublished report.",
        chapter=5,
    )


def _table_2() -> Iterator[Row]:
    result = owl.delta_method(published.LANDE_STUDY)
    yield number(
        "Table 2: sensitivities",
        "0.030; 0.102; 0.026; 0.981; 0.076",
        list(result.sensitivity.values()),
        chapter=4,
        differs="By 2% at most. His figures follow from λ rounded to 0.961.",
    )
    yield number(
        "Table 2: variances × 10⁴, and their total",
        "0.016; 0.349; 0.199; 7.620; 0.041; 8.225",
        [1e4 * v for v in (*result.variance.values(), result.standard_error**2)],
        chapter=4,
        differs="By 4% at most, since these square the sensitivities above.",
    )
    delay = replace(LIFE, first_breeding_age=4).growth_rate - LIFE.growth_rate
    yield number(
        "Table 2: effect of first breeding a year later", "-0.000", delay, chapter=5
    )
    yield number("Standard error of λ", "0.029", result.standard_error, chapter=4)
    score = (1 - result.growth_rate) / result.standard_error
    yield claim(
        "Is λ below 1?",
        "not significantly",
        f"Z = {score:.2f}",
        holds=score < 2,
        test="under two standard errors, his own rule",
        exact=True,
        chapter=4,
    )


def _truncation() -> Iterator[Row]:
    def years_left(life: owl.LifeHistory) -> float:
        return -math.log(5000) / math.log(life.growth_rate)

    service, marcot = published.FOREST_SERVICE_1986, published.MARCOT
    for name, life, printed in [
        ("Forest Service 1986", service, "0.77; 0.90"),
        ("Marcot and Holthausen", marcot, "0.86; 0.985"),
    ]:
        rates = [life.growth_rate, replace(life, max_age=None).growth_rate]
        yield number(
            f"{name}: λ with and without its age limit", printed, rates, chapter=5
        )
    yield number(
        "Forest Service 1986: years left", "33", years_left(service), chapter=5
    )
    yield number(
        "Marcot and Holthausen: years left",
        "56",
        years_left(marcot),
        chapter=5,
        differs="His figure follows from λ rounded to 0.86.",
    )
    adult_years = 1 / (1 - LIFE.adult_survival)
    yield number(
        "Adult life expectancy; least sensible age limit",
        "17; 72",
        [adult_years, LIFE.first_breeding_age + 4 * adult_years],
        chapter=5,
        note="He prints the first as 17¼.",
    )
