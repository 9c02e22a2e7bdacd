"""Part IV: owls in space."""

from owlmodels.maps.hexmap import HexMap
from owlmodels.maps.landscape import LandscapeRuns, simulate_landscape
from owlmodels.maps.landscape_rules import LandscapeRules
from owlmodels.maps.landscape_shapes import reserve_map

__all__ = [
    "HexMap",
    "LandscapeRules",
    "LandscapeRuns",
    "reserve_map",
    "simulate_landscape",
]
