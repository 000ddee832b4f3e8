"""Real bodies and splines beside closed forms, through whole runs: python benchmarks/bodies.py

Each function returns {quantity: (computed, exact)}. The tests hold them to their tolerances.
"""

import math
from functools import cache

import numpy as np
import skfem
from skfem import Basis, ElementTriP1, MeshTri
from skfem.models import laplace, unit_load

from toothpair.pipeline import build_mesh, evaluate, load_case, run, solve
from toothpair.solvers.fem.reading.stress import StressAt

E, NU, DENSITY = 206e3, 0.3, 7.85e-9
G = E / (2 * (1 + NU))
ONE_MESH = {"mesh.uncertainty": False}

# So many teeth that they add little to a plain disc and ring. The load is too light to move the contact.
FINE_TEETH = {
    "kind": "gear_pair",
    "teeth": {"module": 1},
    "pinion": {"count": 160, "face_width": 4, "bore": 60, "connection": "plain"},
    "wheel": {"count": 240, "internal": True, "outside_diameter": 360, "root_form": "arc", "addendum": 0.8},
    "load": {"torque": 1, "speed": 10_000, "sharing": False},
    "mesh": {"near_field": "half_space"},
}


@cache
def _solved_fine_teeth():
    case = load_case(FINE_TEETH, ONE_MESH)
    return case, solve(case, build_mesh(case))


@cache
def _fine_teeth():
    return evaluate(*_solved_fine_teeth())


def _mean_lag(body):
    return np.trapezoid(body.twist.lag, body.twist.z) / np.ptp(body.twist.z)


def disc_in_torsion():
    result = _fine_teeth()
    root = result.geometry.pinion.root_diameter / 2
    joint = root - 2  # modules: where the twist is read
    twist = 1e3 / (4 * math.pi * G * 4) * (1 / 30**2 - 1 / joint**2)
    return {"twist": (_mean_lag(result.fem.bodies["pinion"]) / root, twist)}


def spinning_disc():
    """Timoshenko and Goodier's annulus in plane stress, with the teeth's pull on its rim."""
    result = _fine_teeth()
    inner, outer = 30, result.geometry.pinion.root_diameter / 2
    radius, spin = outer - 2, DENSITY * (10_000 * math.pi / 30) ** 2
    radii, angles = (
        np.hypot(*(profile := result.case.geometry().pinion.mid_profile.sample(400)).T),
        np.arctan2(*profile.T),
    )
    pull = spin * np.trapezoid((radii**3 - outer**3) / 3, angles) / np.trapezoid(np.full(len(radii), outer), angles)
    even, ring = pull * outer**2 / (outer**2 - inner**2), (inner * outer / radius) ** 2
    radial = (3 + NU) / 8 * spin * (inner**2 + outer**2 - ring - radius**2) + even * (1 - (inner / radius) ** 2)
    hoop = (3 + NU) / 8 * spin * (inner**2 + outer**2 + ring - (1 + 3 * NU) / (3 + NU) * radius**2)
    hoop += even * (1 + (inner / radius) ** 2)
    in_bore = spin / 4 * ((3 + NU) * outer**2 + (1 - NU) * inner**2) + 2 * even
    found = result.fem.bodies["pinion"].centrifugal
    return {
        "swelling": (found.swelling, 2 * radius * (hoop - NU * radial) / E),
        "stress in the bore": (found.body_stress, in_bore),
    }


def _lame(radius):
    """Hoop stress and swelling. Averaged round the ring, one tooth's radial force is a pressure.

    That force is taken where its line crosses the middle of the tooth, a quarter of a pitch on.
    """
    inner, outer = 121.25, 180
    pressure = 1e3 / 80 * math.tan(math.radians(20) + math.pi / 480) / (2 * math.pi * inner * 4)
    even = pressure * inner**2 / (outer**2 - inner**2)
    hoop, radial = (even * (1 + way * (outer / radius) ** 2) for way in (1, -1))
    return hoop, 2 * radius * (hoop - NU * radial) / E


def ring_under_pressure():
    solved = _solved_fine_teeth()[1]
    mesh = solved.nominal.model.bodies[1].mesh
    in_mid_wall = mesh.revolved.nodes[np.abs(mesh.revolved.section[:, 0] - 150).argmin(), :1]
    point = mesh.points[in_mid_wall[0]]
    stress = StressAt(mesh, in_mid_wall, solved.materials[1]).tensors(solved.nominal.wholes[1].displacements.values())
    round_the_axis = np.cross([0, 0, 1], point) / np.hypot(*point[:2])
    return {
        "swelling": (_fine_teeth().fem.bodies["wheel"].swelling, _lame(123.25)[1]),
        "hoop stress in mid-wall": (
            round_the_axis @ stress.mean(axis=0)[0] @ round_the_axis,
            _lame(np.hypot(*point[:2]))[0],
        ),
    }


def ring_beside_its_teeth():
    """The greatest hoop stress that is reported, two modules from the roots, which a plain ring does not have."""
    return {"hoop stress": (_fine_teeth().fem.bodies["wheel"].hoop_stress, _lame(123.25)[0])}


TUBES = {
    "kind": "spline",
    "teeth": {"designation": "ISO 4156 40z x 2m x 30P"},
    "shaft": {"bore": 50, "diameter": 74, "extension": 40},
    "hub": {"face_width": 16, "outside_diameter": 110, "extension": 30},
    "load": {"torque": 3000},
}


def _tubes(extension):
    return run(load_case(TUBES, ONE_MESH | {"shaft.extension": extension}))


def _polar(outer, inner):
    return math.pi / 2 * (outer**4 - inner**4)


def tube_in_torsion():
    short, long = _tubes(40), _tubes(240)
    section = long.fem.bodies["shaft"].half_section
    far = [stress for (z, radius), stress in zip(section.points, section.von_mises, strict=True) if z < -80]
    return {
        "twist of 200 mm more": (long.fem.rotation - short.fem.rotation, 3e6 * 200 / (G * _polar(37, 25))),
        "stress": (max(far), math.sqrt(3) * 3e6 * 37 / _polar(37, 25)),
    }


# Few teeth on stout parts: the closed form asks for a layer that is soft beside them.
LAYER = {
    "kind": "spline",
    "teeth": {"designation": "ISO 4156 10z x 4m x 30P"},
    "hub": {"face_width": 80, "outside_diameter": 80},
    "load": {"torque": 500},
}
PITCH_RADIUS, COUNT, ANGLE = 20, 10, math.radians(30)


@cache
def _layer(length, side="+z"):
    changes = {"hub.face_width": length, "shaft.face_width": length, "hub.torque_side": side}
    return run(load_case(LAYER, ONE_MESH | changes))


def _wall_compliance(loaded, free):
    """Rotation for a unit torque on each mm of a tube's toothed surface: by shear through its wall, and by Lamé."""
    radii = np.linspace(loaded, free + 1e-9, 2001)
    passing = (radii**4 - free**4) / (loaded**4 - free**4)
    shear = abs(np.trapezoid(passing**2 / (2 * math.pi * G * radii**3), radii))
    swelling = (loaded**2 + free**2) / abs(loaded**2 - free**2) + math.copysign(NU, free - loaded)
    return shear + (math.tan(ANGLE) / PITCH_RADIUS) ** 2 * swelling / (2 * math.pi * E)


def _torsion_constant(profile):
    """Of the splined shaft, from Prandtl's stress function on half a pitch."""
    square = MeshTri.init_tensor(np.linspace(1e-3, 1, 60), np.arange(len(profile)))
    share, place = square.p
    basis = Basis(MeshTri(np.ascontiguousarray(share * profile[place.astype(int)].T), square.t), ElementTriP1())
    loads = 2 * unit_load.assemble(basis)
    return (
        2 * COUNT * loads @ skfem.solve(*skfem.condense(laplace.assemble(basis), loads, D=np.flatnonzero(share == 1)))
    )


def long_spline(side, length=80):
    """Two shafts joined by an elastic layer (Volkersen), between places half a diameter or more from the ends.

    The layer is the teeth of a short piece of the same spline, in series with the walls behind them. The ends, where
    sections do not stay plane, take more than that form gives, so the shaft's torque at the two places is FE's.
    """
    result = _layer(length, side)
    shaft_root, hub_root = result.geometry.shaft.root_diameter / 2, result.geometry.hub.root_diameter / 2
    teeth = 8 / (1e3 * _layer(8).fem.teeth_stiffness)
    layer = teeth + _wall_compliance(shaft_root - 2, 0) + _wall_compliance(hub_root + 2, 40)
    shaft = 1 / (G * _torsion_constant(result.case.geometry().shaft.mid_profile.sample(20)))
    hub = 1 / (G * _polar(40, hub_root))
    rate = math.sqrt((shaft + hub) / layer)

    found, bounds = np.array(result.fem.teeth.line_loads[0]), [-length / 2]
    for middle in result.fem.teeth.z:
        bounds.append(2 * middle - bounds[-1])
    forces = np.append(np.cumsum((found * np.diff(bounds))[::-1])[::-1], 0)  # a tooth's, that the shaft still carries
    inside = np.flatnonzero(np.abs(bounds) < length / 2 - PITCH_RADIUS)
    z, (first, last) = np.array(bounds)[inside], forces[inside[[0, -1]]]
    level = forces[0] * hub / (shaft + hub) if side == "+z" else 0.0  # where both twist alike
    carried = (first - level) * np.sinh(rate * (z[-1] - z)) + (last - level) * np.sinh(rate * (z - z[0]))
    exact = -np.diff(carried) / np.diff(z) / math.sinh(rate * np.ptp(z))
    return {f"line load from z = {at:.0f}": pair for at, *pair in zip(z[:-1], found[inside[:-1]], exact, strict=True)}


THIN_RIM = {
    "kind": "gear_pair",
    "teeth": {"module": 3},
    "pinion": {"count": 40, "face_width": 30},
    "wheel": {"count": 40, "web_thickness": 3, "rim_thickness": 20, "bore": 30, "connection": "plain"},
    "load": {"torque": 300, "position": "hpstc"},
    "mesh": {"near_field": "half_space"},
}


def thinning_rim(depths, changes=None):
    """The wheel on a rim of so many tooth depths."""
    return run(load_case(THIN_RIM, ONE_MESH | {"wheel.rim_thickness": 6.75 * depths} | (changes or {})))


def print_thinning_rim():
    print("rim, depths   Y_B   on a thin web: σ1, amplitude   in a bore: σ1, amplitude")
    for depths in (3, 2, 1.5, 1.2, 1, 0.8, 0.65, 0.5):
        bored = {"wheel.rim_thickness": None, "wheel.web_thickness": None, "wheel.bore": 112.5 - 13.5 * depths}
        results = thinning_rim(depths), thinning_rim(depths, bored)
        cells = [
            f"{each.fem.root['wheel'].principal:7.1f} {each.fem.bodies['wheel'].root_swing.amplitude:7.1f}"
            for each in results
        ]
        print(f"{depths:8} {results[0].analytic.iso6336.wheel.Y_B:8.2f}", *cells, sep="      ", flush=True)


if __name__ == "__main__":
    problems = [disc_in_torsion, spinning_disc, ring_under_pressure, ring_beside_its_teeth, tube_in_torsion]
    for name, figures in [(each.__name__, each()) for each in problems] + [
        (side, long_spline(side)) for side in ("+z", "-z")
    ]:
        for quantity, (computed, exact) in figures.items():
            print(f"{name:20} {quantity:24} {computed:11.5g} {exact:11.5g} {100 * (computed / exact - 1):+7.2f} %")
    print_thinning_rim()
