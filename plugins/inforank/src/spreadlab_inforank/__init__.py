"""InfoRank (Liu, Gao, Fiumara, De Meo 2024) and its baselines for Spreadlab."""

from spreadlab import Dataset, Measure, hookimpl
from spreadlab.studies import Study
from spreadlab_inforank.clusterrank import ClusterRank
from spreadlab_inforank.inforank import InfoRank
from spreadlab_inforank.layers import DynamicRank, SpreadingProbability
from spreadlab_inforank.networks import NETWORKS
from spreadlab_inforank.study import InfoRankStudy
from spreadlab_inforank.toy import InfoRankToy

__all__ = ["ClusterRank", "DynamicRank", "InfoRank", "SpreadingProbability"]


@hookimpl
def spreadlab_measures() -> list[type[Measure]]:
    return [InfoRank, ClusterRank, SpreadingProbability, DynamicRank]


@hookimpl
def spreadlab_datasets() -> list[type[Dataset]]:
    return [InfoRankToy, *NETWORKS]


@hookimpl
def spreadlab_studies() -> list[type[Study]]:
    return [InfoRankStudy]
