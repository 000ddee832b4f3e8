"""The virtual spur gear in a helical gear's normal section, and the load on its tooth."""

import math
from dataclasses import replace
from typing import cast

from ...geometry.fillets import shaper_count
from ...geometry.form import ToothForm


def virtual_count(form: ToothForm) -> float:
    return form.count / (math.cos(form.beta_b) ** 2 * math.cos(form.beta))


def virtual_spur(form: ToothForm) -> ToothForm:
    """Its tooth count is not a whole number, which the profile does not mind."""
    count = virtual_count(form)
    growth = count * form.module - 2 * form.reference_radius
    shaped = form.internal or form.cutter_count
    return replace(
        form,
        count=cast(int, count),
        helix_angle=0.0,
        tip_diameter=form.tip_diameter + growth,
        root_diameter=form.root_diameter + growth,
        cutter_count=cast(int, shaper_count(form) * count / form.count) if shaped else None,
    )


def load_line(form: ToothForm, roll: float) -> tuple[float, float]:
    """For a load at this roll length: the radius at which it crosses the tooth's centre line, and its slope."""
    slope = math.atan(roll / form.base_radius) - form.sign * float(form.involute_angle(roll))
    return form.base_radius / math.cos(slope), slope
