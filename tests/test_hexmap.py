import dataclasses
import itertools

import numpy as np
import pytest

from owlmodels.maps.hexmap import BLOCKED, BOUNDARIES, OUTSIDE, HexMap

SHAPES = list(itertools.product([1, 2, 3, 6, 7], [1, 2, 5]))


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("walled", [0, 0.3])
def test_neighbours_are_mutual(boundary, shape, walled):
    barrier = np.random.default_rng(1).random(shape) < walled
    neighbours = HexMap(np.ones(shape), boundary, barrier).neighbours
    here, direction = np.nonzero(neighbours >= 0)
    there = neighbours[here, direction]
    assert (neighbours[there, (direction + 3) % 6] == here).all()
    assert not barrier.flat[there].any()
    assert (neighbours == OUTSIDE).any() <= (boundary == "absorb")


@pytest.mark.parametrize("shape", [(6, 5), (7, 5)])
def test_a_wrapped_map_has_no_seam(shape):
    neighbours = HexMap(np.ones(shape)).neighbours
    assert all(len(set(row)) == 6 and min(row) >= 0 for row in neighbours)
    for d in range(6):  # two sides of a triangle lead where the third does
        two_sides = neighbours[neighbours[:, d], (d + 2) % 6]
        assert (two_sides == neighbours[:, (d + 1) % 6]).all()


def test_neighbours_lie_one_unit_away_anticlockwise_from_east():
    land = HexMap(np.ones((5, 6)), "reflect")
    centres = land.centres.reshape(-1, 2) @ [1, 1j]
    here, direction = np.nonzero(land.neighbours >= 0)
    step = centres[land.neighbours[here, direction]] - centres[here]
    assert step == pytest.approx(np.exp(1j * np.pi / 3 * direction))
    assert len(here) == np.isclose(abs(centres[:, None] - centres), 1).sum()


@pytest.mark.parametrize("boundary, edge", [("reflect", BLOCKED), ("absorb", OUTSIDE)])
def test_the_north_west_corner(boundary, edge):
    corner = HexMap(np.ones((3, 4)), boundary).neighbours[0]
    assert corner.tolist() == [1, edge, edge, edge, edge, 4]


def test_a_map_cannot_change():
    quality = np.ones((2, 2))
    land = HexMap(quality, barrier=[[1, 0], [0, 0]])
    quality[1, 1] = 0.5
    assert land.quality.tolist() == [[0, 1], [1, 1]]
    assert quality[0, 0] == 1
    with pytest.raises(ValueError, match="read-only"):
        land.quality[0, 1] = 0
    assert dataclasses.replace(land, quality=quality).quality.sum() == 2.5


def test_masked_cells_are_not_habitat():
    quality = np.ma.masked_less([[1.0, -9999.0]], 0)
    assert HexMap(quality).quality.tolist() == [[1, 0]]


@pytest.mark.parametrize(
    "arguments, message",
    [
        (([1, 0],), r"shape \(2,\)"),
        (([[]],), "at least one hexagon"),
        (([[1, 0], [1]],), "unequal length"),
        (([["forest"]],), "must hold numbers"),
        (([[0, 60]],), r"quality\[0, 1\] is 60.*write 0.6"),
        (([[0], [np.nan]],), r"quality\[1, 0\] is nan"),
        ((np.broadcast_to(0.0, (10**5, 10**5)),), "limit is 250,000"),
        (([[1]], "torus"), "'wrap', 'reflect', 'absorb'"),
        (([[1]], "wrap", [[0, 1]]), "must match"),
        (([[1]], "wrap", [[0.5]]), "True or False"),
    ],
)
def test_bad_maps_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        HexMap(*arguments)
