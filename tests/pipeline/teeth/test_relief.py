"""The search for the least relief, on an edge whose answer is known."""

from types import SimpleNamespace

import numpy as np
import pytest
from base_cases import gear_pair

from toothpair.pipeline.teeth import relief
from toothpair.solvers.fem.contact.field import Edge, EdgeContact


@pytest.mark.parametrize("needed", [0.00317, 0.01049, 0.0263])
@pytest.mark.parametrize(
    ("edge", "body", "key"),
    [
        (Edge(0, "tip"), 0, "tip_relief"),
        (Edge(0, "root"), 1, "tip_relief"),
        (Edge(1, "root"), 0, "tip_relief"),
        (Edge(1, "end"), 1, "end_relief"),
    ],
)
def test_the_least_relief_frees_the_edge_and_is_at_most_a_fifth_too_deep(least_reliefs, edge, body, key, needed):
    """The edge is a spring, pressed in by the needed depth. The start of a flank is pressed by the mate's tip."""

    def contacts(teeth):
        pressed = needed - getattr(teeth[body].modifications, key).depth
        return [SimpleNamespace(edges=[EdgeContact(edge, 1, np.array([1e4 * pressed]))] if pressed > 0 else [])]

    teeth = gear_pair().geometry().teeth
    found = relief.least_reliefs(teeth, contacts(teeth), 0.02, contacts)
    assert list(found) == [(body, key)] and needed <= found[body, key] <= 1.2 * needed
