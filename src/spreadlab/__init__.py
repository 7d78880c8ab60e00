"""Find the influential nodes of a network, and judge the methods that find them.

The public names are those listed here and in the modules `kernels`, `parameters`, `report`,
`sources`, `studies` and `testing`.
"""

from spreadlab import kernels, parameters, sources
from spreadlab.api import influence, rank, select, simulate
from spreadlab.arrays import Floats, Integers, Scores
from spreadlab.errors import Declined, SpreadlabError
from spreadlab.estimates import Curve, Estimate
from spreadlab.executors import Executor, Workers
from spreadlab.experiment.definition import Experiment
from spreadlab.experiment.grids import grid
from spreadlab.experiment.results import Results
from spreadlab.experiment.rows import Cell
from spreadlab.feedback import note, progress
from spreadlab.graph.build import Edges
from spreadlab.graph.core import Graph
from spreadlab.graph.loading import load
from spreadlab.graph.toy import ToyDataset
from spreadlab.hookspecs import hookimpl
from spreadlab.interfaces import (
    Citation,
    Context,
    Dataset,
    Measure,
    Metric,
    SeedSelector,
    SpreadModel,
)
from spreadlab.outbreaks import Outbreaks, ReverseSets
from spreadlab.path_measure import PathMeasure
from spreadlab.ranking import Influence, Ranking
from spreadlab.registry.added import plugin
from spreadlab.registry.lookup import resolve
from spreadlab.summary import summarize
from spreadlab.threshold import epidemic_threshold
from spreadlab.trial import Trial

__all__ = [
    "Cell",
    "Citation",
    "Context",
    "Curve",
    "Dataset",
    "Declined",
    "Edges",
    "Estimate",
    "Executor",
    "Experiment",
    "Floats",
    "Graph",
    "Influence",
    "Integers",
    "Measure",
    "Metric",
    "Outbreaks",
    "PathMeasure",
    "Ranking",
    "Results",
    "ReverseSets",
    "Scores",
    "SeedSelector",
    "SpreadModel",
    "SpreadlabError",
    "ToyDataset",
    "Trial",
    "Workers",
    "epidemic_threshold",
    "grid",
    "hookimpl",
    "influence",
    "kernels",
    "load",
    "note",
    "parameters",
    "plugin",
    "progress",
    "rank",
    "resolve",
    "select",
    "simulate",
    "sources",
    "summarize",
]
