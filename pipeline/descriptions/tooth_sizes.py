"""The sizes of a toothed part, for results and drawings."""

from dataclasses import replace

from ...geometry import inspection
from ...geometry.tooth import Tooth
from .record import Record


class ToothGeometry(Record):
    count: int
    module: float
    profile_shift: float
    face_width: float
    reference_diameter: float
    base_diameter: float
    tip_diameter: float
    root_diameter: float
    form_diameter: float  # where the involute meets the fillet
    rim_diameter: float
    tip_thickness: float  # in the transverse section
    normal_tip_thickness: float | None = None
    undercut: bool
    span_teeth: int
    span: float  # this and the size over pins are as cut, with the thickness allowance
    nominal_span: float
    pin_diameter: float
    over_pins: float
    nominal_over_pins: float
    span_fault: str | None = None  # why the span cannot be measured


def tooth_geometry(tooth: Tooth, span_teeth: int | None = None, pin_diameter: float | None = None) -> ToothGeometry:
    form = tooth.form
    profile = tooth.mid_profile
    nominal = replace(form, thickness_allowance=0.0)
    span_teeth = span_teeth or inspection.measurable_span_teeth(tooth)
    pin_diameter = pin_diameter or inspection.pin_diameter(form)
    return ToothGeometry(
        count=form.count,
        module=form.module,
        profile_shift=form.profile_shift + 0.0,  # no negative zero
        face_width=tooth.face_width,
        reference_diameter=2 * form.reference_radius,
        base_diameter=2 * form.base_radius,
        tip_diameter=form.tip_diameter,
        root_diameter=form.root_diameter,
        form_diameter=2 * profile.form_radius,
        rim_diameter=tooth.rim_diameter,
        tip_thickness=profile.tip_thickness,
        normal_tip_thickness=tooth.normal_tip_thickness,
        undercut=profile.undercut,
        span_teeth=span_teeth,
        span=inspection.span(form, span_teeth),
        nominal_span=inspection.span(nominal, span_teeth),
        span_fault=inspection.span_fault(tooth, span_teeth),
        pin_diameter=pin_diameter,
        over_pins=inspection.over_pins(form, pin_diameter),
        nominal_over_pins=inspection.over_pins(nominal, pin_diameter),
    )
