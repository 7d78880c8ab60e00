"""Heatmap centrality (Durón 2020) for Spreadlab."""

from spreadlab import Dataset, Measure, hookimpl
from spreadlab.studies import Study
from spreadlab_heatmap.heatmap import Heatmap
from spreadlab_heatmap.networks import NETWORKS
from spreadlab_heatmap.study import HeatmapStudy
from spreadlab_heatmap.toy import HeatmapToy

__all__ = ["Heatmap"]


@hookimpl
def spreadlab_measures() -> list[type[Measure]]:
    return [Heatmap]


@hookimpl
def spreadlab_datasets() -> list[type[Dataset]]:
    return [HeatmapToy, *NETWORKS]


@hookimpl
def spreadlab_studies() -> list[type[Study]]:
    return [HeatmapStudy]
