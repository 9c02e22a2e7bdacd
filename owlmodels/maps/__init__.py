"""Part IV: owls in space."""

from owlmodels.maps.hexmap import HexMap

__all__ = ["HexMap"]
