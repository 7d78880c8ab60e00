"""The paper's experiments, a module for each kind of network."""

import attrs

from spreadlab.studies import Lab, Study
from spreadlab_heatmap.heatmap import DURON_2020
from spreadlab_heatmap.study import example, generated, real


@attrs.frozen
class HeatmapStudy(Study):
    """The heatmap paper: its example, Barabási–Albert networks, and four real networks.

    A quick run draws 3 generated networks of each size and density, where the paper draws 100.
    """

    name = "heatmap"
    citation = DURON_2020

    def conduct(self, lab: Lab) -> None:
        example.conduct(lab)
        generated.conduct(lab)
        real.conduct(lab)
