"""Chapter 8: logging and the lag."""

from bisect import bisect_left

import numpy as np

from owlmodels.course.checks import Answer
from owlmodels.published.territories import lamberson
from owlmodels.territories import logging_schedule, project_logging

_MODEL = lamberson(habitat=0.6)


def ex_1() -> Answer:
    def outcome(vacant: float, searches: int, sites: float = 1000) -> list[float]:
        displaced = 0.1 * (230 + 40)
        return [displaced, displaced * (1 - (1 - vacant / sites) ** searches)]

    mistakes = [
        (outcome(30, 40), "A tenth of the vacancies were cut as well."),
        (outcome(27, 20), "A displaced male searches 40 sites."),
        (outcome(27, 40, 270), "He searches among all 1,000 sites, suitable or not."),
    ]
    return Answer(outcome(27, 40), 0.06, mistakes)


def ex_2() -> Answer:
    schedule = logging_schedule(start=0.6, end=0.13, rate=0.01, years=600)
    year = project_logging(_MODEL, schedule).year_below(1)
    mistakes = [(year - schedule.argmin(), "Count from the first cut, not the last.")]
    return Answer(year, 1, mistakes)


def ex_3() -> Answer:
    schedule = logging_schedule(start=0.6, end=0.2, rate=0.04, years=20)
    right, usual = (
        project_logging(_MODEL, schedule, displaced_searches=n).juvenile_survival[20]
        for n in (0, None)
    )
    return Answer(right, 0.001, [(usual, "That is with the refugees still searching.")])


def ex_4() -> Answer:
    def lost(years: int) -> bool:
        schedule = np.full(900, 0.2)
        schedule[1 : 1 + years] = 0.1
        return bool(project_logging(_MODEL, schedule).pairs[-1] < 1)

    too_long = bisect_left(range(100), True, key=lost)
    mistakes = [(too_long, "That is the first wait from which they do not recover.")]
    return Answer(too_long - 1, mistakes=mistakes)


def ex_5() -> Answer:
    schedule = logging_schedule(start=0.6, end=0, rate=0.04, years=100)
    run = project_logging(_MODEL, schedule)
    by_pairs = schedule[np.argmax(run.pair_occupancy < 0.7)]
    mistakes = [(by_pairs, "Count sites with singles as occupied too.")]
    return Answer(schedule[np.argmax(run.occupancy < 0.7)], 0.001, mistakes)
