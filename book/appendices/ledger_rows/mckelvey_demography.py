"""McKelvey, Noon and Lamberson (1993): the deterministic analyses."""

import math
from collections.abc import Iterator
from dataclasses import replace

import owlmodels as owl
from ledger_rows.row import Row, claim, number, unchecked
from owlmodels import published


def rows() -> Iterator[Row]:
    life = published.MCKELVEY
    rate = life.growth_rate
    error = owl.delta_method(published.MCKELVEY_STUDY).standard_error
    yield unchecked(
        "Table 1",
        "the life table, in symbols",
        why="It defines terms and has no results.",
        chapter=3,
    )
    yield number("Table 2: λ and its error", "0.925; 0.032", [rate, error], chapter=4)
    yield number("Half-life, years", "9", math.log(0.5) / math.log(rate), chapter=2)
    yield number(
        "Table 2: Z",
        "2.343",
        (1 - rate) / error,
        chapter=4,
        differs="Only because they divide by a standard error rounded to 0.032.",
    )
    elasticity = life.elasticity
    yield claim(
        "The rate that matters most",
        "adult survival",
        f"elasticity {elasticity['adult_survival']:.2f}, "
        f"against {elasticity['fecundity']:.2f} for each other rate",
        holds=max(elasticity, key=elasticity.__getitem__) == "adult_survival",
        test="the largest elasticity",
        chapter=4,
    )
    limited = replace(life, max_age=15).growth_rate
    yield claim(
        "Senescence after age 15",
        "little effect on λ",
        f"λ falls from {rate:.3f} to {limited:.3f}",
        holds=rate - limited < error,
        test="a change of less than one standard error",
        chapter=5,
        differs="An end to breeding at 15 nearly doubles the yearly loss.",
    )
