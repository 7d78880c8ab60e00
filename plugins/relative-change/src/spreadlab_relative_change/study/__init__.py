"""The paper's experiments."""

import attrs

from spreadlab.studies import Lab, Study
from spreadlab_relative_change.citations import PAPER
from spreadlab_relative_change.study import correlations, example, properties, spread, times


@attrs.frozen
class RelativeChangeStudy(Study):
    """The relative-change paper: its example, and fourteen measures on six networks.

    A quick run takes USAir97, bio-celegans and ca-netscience only, with 100 runs in place of 1,000.
    """

    name = "relative-change"
    citation = PAPER

    def conduct(self, lab: Lab) -> None:
        example.conduct(lab)
        properties.conduct(lab)
        correlations.conduct(lab)
        spread.conduct(lab)
        times.conduct(lab)
