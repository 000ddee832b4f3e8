"""Splines by formula. Torque is in N m, and stress in MPa."""

import math
from dataclasses import dataclass

from ...geometry.spline import Spline

LEWIS_FACTOR = 1.5  # Dudley's, of an internal spline tooth


@dataclass(frozen=True)
class Dudley:
    """D. W. Dudley, When splines need stress control, 1957. The whole engaged length is taken as effective."""

    pressure: float
    tooth_shear: float  # on the pitch circle, with half the teeth bearing
    root: dict[str, float]  # the shear stress under the shaft's teeth, and the tension that bursts the hub


def dudley(spline: Spline, torque: float, distribution: float, bore: float, wall: float) -> Dudley:
    """`distribution` is K_m, `bore` the shaft's, and `wall` the hub's behind its roots."""
    shaft, hub = spline.teeth
    form, moment = shaft.form, 1e3 * torque
    diameter, length, core = 2 * form.reference_radius, spline.contact_width, form.root_diameter
    line_load = 2 * moment * distribution / (diameter * form.count * length)
    swelling = moment * math.tan(form.alpha_n) / (math.pi * diameter * wall * hub.face_width)
    bending = 4 * moment / (diameter**2 * length * LEWIS_FACTOR)
    return Dudley(
        pressure=line_load / spline.bearing_depth,
        tooth_shear=2 * line_load / form.normal_thickness,
        root={
            form.name: 16 * moment * core / (math.pi * (core**4 - bore**4)),
            hub.form.name: distribution * (swelling + bending),
        },
    )
