"""The link to a GIS: habitat maps in, and occupancy out. It needs the ``gis`` extra."""

from owlmodels.maps.gis.read import HabitatMap, read_habitat
from owlmodels.maps.gis.write import write_occupancy

__all__ = ["HabitatMap", "read_habitat", "write_occupancy"]
