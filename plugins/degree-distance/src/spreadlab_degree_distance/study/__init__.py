"""The paper's experiments."""

import attrs

from spreadlab.studies import Lab, Study
from spreadlab_degree_distance.selectors import SHEIKHAHMADI_2015
from spreadlab_degree_distance.study import example, likeness, overlap, properties, spread


@attrs.frozen
class DegreeDistanceStudy(Study):
    """The DegreeDistance paper: how seed sets overlap, and how far they spread, on 15 networks.

    A quick run leaves out the networks of over 24,000 nodes, and has a tenth of the runs.
    """

    name = "degree-distance"
    citation = SHEIKHAHMADI_2015

    def conduct(self, lab: Lab) -> None:
        example.conduct(lab)
        properties.conduct(lab)
        likeness.conduct(lab)
        overlap.conduct(lab)
        spread.conduct(lab)
