"""The paper's experiments."""

import attrs

from spreadlab.studies import Lab, Study
from spreadlab_inforank.inforank import LIU_2024
from spreadlab_inforank.study import comparison, example, parameters, properties


@attrs.frozen
class InfoRankStudy(Study):
    """The InfoRank paper: its example, its two parameters, and five rivals on nine networks.

    A quick run has the paper's 1,000 runs, on Oz, Figeys, Jazz and FAA only.
    """

    name = "inforank"
    citation = LIU_2024

    def conduct(self, lab: Lab) -> None:
        example.conduct(lab)
        properties.conduct(lab)
        parameters.conduct(lab)
        comparison.conduct(lab)
