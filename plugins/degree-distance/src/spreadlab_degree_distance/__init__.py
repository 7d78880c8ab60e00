"""DegreeDistance, FIDD and SIDD seed selection for Spreadlab."""

from spreadlab import Dataset, Metric, SeedSelector, hookimpl
from spreadlab.studies import Study
from spreadlab_degree_distance.metrics import CommonSeeds, NeighbourhoodOverlap, Reach
from spreadlab_degree_distance.networks import NETWORKS
from spreadlab_degree_distance.selectors import FIDD, SIDD, DegreeDistance
from spreadlab_degree_distance.study import DegreeDistanceStudy
from spreadlab_degree_distance.toy import DegreeDistanceToy

__all__ = ["FIDD", "SIDD", "CommonSeeds", "DegreeDistance", "NeighbourhoodOverlap", "Reach"]


@hookimpl
def spreadlab_selectors() -> list[type[SeedSelector]]:
    return [DegreeDistance, FIDD, SIDD]


@hookimpl
def spreadlab_metrics() -> list[type[Metric]]:
    return [CommonSeeds, NeighbourhoodOverlap, Reach]


@hookimpl
def spreadlab_datasets() -> list[type[Dataset]]:
    return [DegreeDistanceToy, *NETWORKS]


@hookimpl
def spreadlab_studies() -> list[type[Study]]:
    return [DegreeDistanceStudy]
