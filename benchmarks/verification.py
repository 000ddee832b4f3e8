"""Problems with exact solutions, through the production solver: python benchmarks/verification.py

Each function returns {quantity: (computed, exact)}. The tests hold them to their tolerances.
"""

import math
from dataclasses import replace

import numpy as np
from exact_contact import RoundedPunch, hertz_ellipse
from scipy.sparse import csr_array, triu

from toothpair.meshing.grading import Zone, divide
from toothpair.meshing.lagrange import gauss, grid_cells, with_midpoints
from toothpair.meshing.mesh import Mesh, Surface
from toothpair.meshing.model import Body, Model, Pair
from toothpair.solvers.analytic import hertz
from toothpair.solvers.fem.contact.bands import solve_bands
from toothpair.solvers.fem.contact.half_space import solve_half_space
from toothpair.solvers.fem.contact.load_case import LoadCase
from toothpair.solvers.fem.contact.resolved import ResolvedSolver
from toothpair.solvers.fem.contact.ring import RingSolver
from toothpair.solvers.fem.elastic.backends import factorise
from toothpair.solvers.fem.elastic.material import Elastic
from toothpair.solvers.fem.elastic.stiffness import Stiffness
from toothpair.solvers.fem.elastic.unknowns import Unknowns
from toothpair.solvers.fem.reading.peaks import pressure_peak
from toothpair.solvers.fem.reading.stress import FreeSurface, nodal_stress
from toothpair.solvers.fem.surfaces import Grid

STEEL = Elastic(210_000, 0.3)
DOWN, SIDEWAYS = [0, -1, 0, 0, 0, 0], [1, 0, 0, 0, 0, 0]


def block(xs, ys, zs, shape=lambda x, y, z: (x, y, z)):
    """A mapped brick. Node sets are named x0, x1, y0 and so on; the surfaces are "bottom" and "top" in y."""
    z, x, y = np.meshgrid(*(with_midpoints(np.asarray(edges, dtype=float)) for edges in (zs, xs, ys)), indexing="ij")
    nodes = np.arange(x.size).reshape(x.shape).transpose(1, 2, 0)
    sets = {f"{name}{end}": nodes.take(-end, axis).ravel() for axis, name in enumerate("xyz") for end in (0, 1)}
    return Mesh(
        np.stack(shape(x, y, z), axis=-1).reshape(-1, 3),
        grid_cells(nodes).reshape(-1, 27),
        {"bottom": Surface(nodes[:, 0], 1), "top": Surface(nodes[:, -1], -1)},
        sets | {"first_layer": np.sort(sets["z0"]), "all": nodes.ravel()},
    )


def body(mesh, held=(), plane=False, **rollers):
    """`rollers` maps a node set to the axis along which it is held."""
    sliding = [(node, axis) for name, axis in rollers.items() for node in mesh.node_sets[name]]
    fixed = np.concatenate([np.zeros(0, int), *(mesh.node_sets[name] for name in held)])
    return Body("block", mesh, fixed, np.array(sliding, dtype=int).reshape(-1, 2), plane=plane)


def displacement(subject, material, forces):
    unknowns = Unknowns(subject)
    loads = csr_array(forces.reshape(1, -1)) @ unknowns.expansion
    # Single precision would hide errors of 1e-8.
    factor = factorise(unknowns, material, np.zeros(0, int), loads, "frontal").factor
    return unknowns.displacements(factor.extend(-np.ones((1, 1))))[0]


def pressed(model, materials, load):
    return ResolvedSolver(model, materials).solve([LoadCase(model, load)])[0]


def traction_forces(mesh, surface, stress):
    """Nodal forces of the traction that a uniform stress tensor puts on a surface."""
    nodes, weights = mesh.surfaces[surface].nodes, gauss(3)[1]
    grid = Grid(mesh.points[nodes])
    samples = grid.sample(grid.gauss_places(3).reshape(-1, 2))
    areas = np.outer(*(np.tile(weights, count) for count in grid.elements)).reshape(-1, 1) * samples.area_vectors
    forces = np.zeros_like(mesh.points)
    np.add.at(
        forces,
        nodes.ravel()[samples.nodes],
        samples.weights[..., None] * (mesh.surfaces[surface].outward * areas @ stress)[:, None],
    )
    return forces


def curved_patch():
    """A linear displacement on the boundary of warped cells must give a uniform stress inside."""

    def warp(x, y, z):
        return x + 0.1 * np.sin(3 * y + z), y + 0.12 * np.cos(2 * x + 2 * z), z + 0.15 * x * y * y

    mesh = block([0, 0.3, 0.55, 1], [0, 0.4, 0.6, 1], [0, 0.35, 1], warp)
    gradient = 1e-3 * np.array([[1, 0.4, -0.2], [0.1, -0.5, 0.3], [0.6, 0.2, 0.8]])
    subject = body(mesh, held=("x0", "x1", "y0", "y1", "z0", "z1"))
    given = np.zeros_like(mesh.points)
    given[subject.held] = mesh.points[subject.held] @ gradient.T
    upper = Stiffness(Unknowns(body(mesh)), STEEL).upper
    moved = given + displacement(subject, STEEL, -(upper + triu(upper, 1).T) @ given.ravel())
    exact = STEEL.lame * np.trace(gradient) * np.eye(3) + STEEL.shear_modulus * (gradient + gradient.T)
    error = np.abs(nodal_stress(mesh, moved, STEEL) - exact).max()
    return {"worst stress": (exact[0, 0] + error, exact[0, 0])}


def contact_patch():
    """Two confined blocks of different materials and unmatched meshes, pressed together by 100 MPa."""
    rollers = {"x0": 0, "x1": 0, "z0": 2, "z1": 2}
    upper = body(block([0, 0.23, 0.5, 0.71, 1], [0, 0.2, 1], [0, 0.36, 0.62, 1]), ["y1"], **rollers)
    lower = body(block([0, 0.31, 0.66, 1], [-1, -0.3, 0], [0, 0.2, 0.45, 0.8, 1]), ["y0"], **rollers)
    materials = STEEL, Elastic(70_000, 0.33)
    model = Model((upper, lower), pairs=(Pair(surfaces=("bottom", "top")),), modes=np.array([DOWN], dtype=float))
    solution = pressed(model, materials, 100.0)
    pressure = solution.contacts[0].pressure
    return {
        "least pressure": (pressure.min(), 100),
        "greatest pressure": (solution.contacts[0].raw_peak, 100),
        "approach": (solution.motions[0], sum(100 / (each.lame + 2 * each.shear_modulus) for each in materials)),
    }


def _ring(radii, start, end, count):
    return block(np.linspace(start, end, count + 1), radii, [0, 1], lambda x, y, z: (y * np.sin(x), y * np.cos(x), z))


def thick_cylinder(count):
    """Lamé: radii 1 and 2, 100 MPa inside, plane strain, on `count` cells each way."""
    mesh = _ring(np.linspace(1, 2, count + 1), 0, math.pi / 2, count)
    moved = displacement(
        body(mesh, plane=True, x0=0, x1=1, all=2), STEEL, traction_forces(mesh, "bottom", -100 * np.eye(3))
    )
    node = mesh.surfaces["bottom"].nodes[0, 0]
    radial = (1 + STEEL.poisson_ratio) * 100 / (3 * STEEL.youngs_modulus) * (1 - 2 * STEEL.poisson_ratio + 4)
    return {
        "hoop stress": (nodal_stress(mesh, moved, STEEL)[node, 0, 0], 500 / 3),
        "displacement": (moved[node, 1], radial),
    }


def convergence_order():
    coarse, fine = thick_cylinder(16), thick_cylinder(32)
    errors = {name: [abs(found[name][0] - found[name][1]) for found in (coarse, fine)] for name in coarse}
    # Quadratic elements: order 2 in stress, and 4 in displacement at the corner nodes.
    return {
        f"order of {name}": (math.log2(errors[name][0] / errors[name][1]), order)
        for name, order in (("hoop stress", 2), ("displacement", 4))
    }


def hole_in_plate():
    """Kirsch, with as many cells to a quarter circle as a root fillet gets by default."""
    mesh = _ring(np.geomspace(1, 100, 26), 0, math.pi, 12)
    mesh.node_sets["middle"] = np.flatnonzero(np.abs(mesh.points[:, 1]) < 1e-9)
    forces = traction_forces(mesh, "top", np.diag([0.0, 1.0, 0.0]))
    moved = displacement(body(mesh, plane=True, x0=0, x1=0, middle=1, all=2), STEEL, forces)
    return {"stress concentration": (FreeSurface(mesh, "bottom", STEEL).stress(moved).principal, 3)}


def _graded(half_width, extent, count, growth=0.6):
    return divide([0, 1.25 * half_width, extent], [Zone(0, 1.25 * half_width, half_width / count)], growth)


def _indentation(radius, half_width, extents, count, point):
    """A cylinder or sphere above a flat block; `extents` gives each one's half-width and depth."""

    def rounded(x, y, z):
        squared = np.minimum(x**2 + point * z**2, 0.8 * radius**2)
        return x, y + (radius - np.sqrt(radius**2 - squared)) * (1 - y / y.max()), z

    bodies = []
    for (width, depth), cells, sign in zip(extents, (count, count - 1), (1, -1), strict=True):
        half = _graded(half_width, width, cells, 1.2 if point else 0.4)
        ys = divide([0, depth], [Zone(0, half_width, half_width / (3 if point else 10))], 1.0 if point else 0.4)
        arguments = np.append(-half[:0:-1], half), np.sort(sign * ys), half if point else [0, half_width]
        mesh = block(*arguments, rounded) if sign > 0 else block(*arguments)
        bodies.append(body(mesh, ["y1" if sign > 0 else "y0"], not point, **{"z0" if point else "all": 2}))
    return Model(
        tuple(bodies),
        pairs=(Pair(surfaces=("bottom", "top")),),
        modes=np.array([DOWN, SIDEWAYS], dtype=float),
        symmetry="mid_face" if point else "plane_strain",
        share=0.5 if point else half_width,
        reach=(1.2 * half_width) ** 2 / (2 * radius),
    )


def _hertz_figures(model, solution, material, exact):
    contact = solution.contacts[0]
    middle = len(contact.z) // 2
    x, pressure = contact.points[:, middle, 0], contact.pressure[:, middle]
    # The half-width is where the pressure's square, a parabola, comes to zero; the edge falls between nodes.
    inner = pressure > 0.5 * pressure.max()
    slope, top = np.polyfit(x[inner] ** 2, pressure[inner] ** 2, 1)
    mesh = model.bodies[1].mesh
    stress = nodal_stress(mesh, solution.displacements[1][0], material)
    axis = np.flatnonzero(np.abs(mesh.points[:, [0, 2]]).max(axis=1) < 1e-9)[
        1::2
    ]  # mid-side nodes, where stress is best
    depth, shear = -mesh.points[axis, 1], (stress[axis, 0, 0] - stress[axis, 1, 1]) / 2
    near = np.argsort(np.abs(depth - depth[shear.argmax()]))[:3]
    peak = np.polyval(
        np.polyfit(depth[near], shear[near], 2), np.linspace(depth[near].min(), depth[near].max(), 200)
    ).max()
    return {
        "peak pressure": (pressure[len(x) // 2], exact.pressure),
        "half-width": (math.sqrt(-top / slope), exact.half_width),
        "subsurface shear": (peak, exact.shear),
    }


def line_contact(line_load):
    """The NAFEMS roller: diameter 100, steel, on a 200 x 200 block of E = 70 GPa. The roller's far part is cut away."""
    materials = STEEL, Elastic(70_000, 0.3)
    exact = hertz.line_contact(line_load, 50, hertz.contact_modulus(*(each.plane_modulus for each in materials)))
    model = _indentation(50, exact.half_width, ((44, 50), (100, 200)), 10, point=False)
    return _hertz_figures(model, pressed(model, materials, [line_load, 0]), materials[1], exact)


def point_contact():
    """Hertz, then Cattaneo and Mindlin: a ball of radius 50 under 9.1954 N and 7/8 of the sliding force, mu = 0.4."""
    material, force = Elastic(2 * 200 * 1.42, 0.42), 9.1954
    exact = hertz.point_contact(force, 50, material.plane_modulus / 2, material.poisson_ratio)
    model = _indentation(50, exact.half_width, ((20, 25), (21, 25)), 6, point=True)
    cases = [LoadCase(model, [force, 7 / 8 * 0.4 * force], friction=0.4), LoadCase(model, [force, 0])]
    with_shear, without = ResolvedSolver(model, (material, material), friction=True).solve(cases)
    sheared = with_shear.contacts[0]
    sticking = sheared.areas[(sheared.pressure > 0) & ~sheared.slipping].sum()
    figures = _hertz_figures(model, without, material, exact)
    return figures | {"stick radius": (math.sqrt(sticking / math.pi), hertz.stick_radius(exact.half_width, 7 / 8))}


def _pressed_blocks(gap, along, across, depths):
    """Two wide steel blocks, the upper one shaped by `gap(x, z)`. One layer `across` means plane strain."""
    plane = len(across) == 2

    def shaped(x, y, z):
        return x, y + np.minimum(gap(x, z), 0.05 * y.max()) * (1 - y / y.max()), z

    xs = np.append(-along[:0:-1], along)
    meshes = block(xs, depths, across, shaped), block(xs, -depths[::-1], across)
    return Model(
        tuple(
            body(mesh, [held], plane, **{"all" if plane else "z0": 2})
            for mesh, held in zip(meshes, ("y1", "y0"), strict=True)
        ),
        pairs=(Pair(surfaces=("bottom", "top")),),
        modes=np.array([DOWN], dtype=float),
        symmetry="plane_strain" if plane else "mid_face",
        share=across[1] if plane else 0.5,
        reach=0.02,
    )


def _solved_peak(model, load):
    contact = pressed(model, (STEEL, STEEL), load).contacts[0]
    return pressure_peak(contact.points, contact.pressure).value


def elliptical_contact():
    """Semi-axes of 2.5 and 1, with four elements along each; and as the patches of a ring are solved again."""
    modulus = STEEL.plane_modulus / 2
    force, (long, short) = hertz_ellipse(2.5, 1, 1000, modulus)

    def gap(x, z):
        return short * x**2 + long * z**2

    depths = divide([0, 25], [Zone(0, 0.5, 0.3)], 1.2)
    model = _pressed_blocks(gap, _graded(1, 25, 4, 1.5), _graded(2.5, 25, 4, 1.5), depths)
    x, z = np.meshgrid(0.08 * (np.arange(32) - 15.5), 0.28 * (np.arange(22) - 10.5), indexing="ij")
    on_grid = solve_half_space(gap(x, z), (0.08, 0.28), modulus, np.ones((1, *x.shape)), np.array([force]), x**2 < 1)
    return {"peak pressure": (_solved_peak(model, force), 1000), "on half-spaces": (on_grid.max(), 1000)}


def rounded_punch():
    """Flat over four fifths of its contact: resolved by the mesh, and as the bands of a gear's teeth are solved."""
    punch = RoundedPunch(flat=0.8, half_width=1, radius=20, modulus=STEEL.plane_modulus / 2)
    along = divide([0, 0.8, 40], [Zone(0.7, 1.05, 0.025), Zone(0, 1, 0.15)], 0.4)
    model = _pressed_blocks(lambda x, _: punch.gap(x), along, [0, 1], divide([0, 40], [Zone(0, 0, 0.02)], 0.4))
    ends = np.array([[-1.0], [1.0]])
    bands = solve_bands(
        lambda x, _: punch.gap(x), np.array([punch.line_load]), 2 / (math.pi * punch.modulus), 9 * ends, 2 * ends
    )
    return {
        "peak pressure": (_solved_peak(model, punch.line_load), punch.peak),
        "on half-spaces": (np.max(bands.cell_loads / bands.cell_widths), punch.peak),
        "half-width on half-spaces": (bands.half_widths[0], punch.half_width),
    }


def turning_punch(inner=2.0, outer=10.0, force=20e3, count=8):
    """A flat ring is pressed on another and spun. Once it wears evenly, its pressure goes with 1 / radius.

    As on teeth, the cuts between the sectors do not bear: they lie in grooves that take a fifth of the face.
    """
    bearing = 0.8

    def ring(radii, heights, held, face):
        angles = math.pi / count * np.array([0, 1 - bearing, 1, 1 + bearing, 2])
        mesh = block(angles, radii, heights, lambda x, y, z: (y * np.sin(x), y * np.cos(x), z))
        sets = mesh.node_sets
        flank = Surface(sets[face].reshape(2 * len(angles) - 1, -1)[2:-2], 1 if face == "z1" else -1)
        mesh = replace(mesh, surfaces={"flank": flank}, node_sets=sets | {"cut-": sets["x0"], "cut+": sets["x1"]})
        return Body("ring", mesh, sets[held], copies=count, count=count)

    punch = ring(np.geomspace(inner, outer, 9), [0, 0.5, 2, 6], "z1", "z0")
    base = ring(np.geomspace(inner, outer, 8), [-6, -2, -0.5, 0], "z0", "z1")
    model = Model((punch, base), pairs=tuple(Pair((k, k)) for k in range(count)), modes=-np.eye(6)[2:3])
    wear = RingSolver(model, (STEEL, STEEL)).wear(LoadCase(model, force), 0.5, spin=np.array([0, 0, 1.0]))
    area = bearing * math.pi * (outer**2 - inner**2)
    states = [wear.advance(depth * area / count) for depth in np.geomspace(0.001, 0.128, 8)]
    before, last = states[-2:]
    contact, face = last.contacts()[0], last.balance.compliance.pairs[0].face
    radii = face.on_nodes(np.hypot(face.centres[:, 0], face.centres[:, 1]))
    products = np.sum(contact.forces * radii, axis=0) / contact.areas.sum(axis=0)
    exact = force / (2 * math.pi * bearing * (outer - inner))
    return {
        "least pressure times radius": (products.min(), exact),
        "greatest pressure times radius": (products.max(), exact),
        "force times distance in a turn": (count * last.duty, force * math.pi * (inner + outer)),
        "sinking times area": ((last.balance.motions[0] - before.balance.motions[0]) * area, 0.064 * area),
    }


def main():
    problems = {
        "Patch test on curved cells": curved_patch,
        "Contact patch test": contact_patch,
        "Thick cylinder": convergence_order,
        "Hole in a plate": hole_in_plate,
        "Line contact, 35 kN/mm": lambda: line_contact(35e3),
        "Line contact, 3.5 kN/mm": lambda: line_contact(3.5e3),
        "Line contact, 0.35 kN/mm": lambda: line_contact(350),
        "Point contact": point_contact,
        "Elliptical contact": elliptical_contact,
        "Flat punch with rounded corners": rounded_punch,
        "Turning flat punch, worn in": turning_punch,
    }
    print("| problem | quantity | toothpair | exact | difference |\n|---|---|---|---|---|")
    for title, problem in problems.items():
        for name, (computed, exact) in problem().items():
            print(f"| {title} | {name} | {computed:.5g} | {exact:.5g} | {100 * (computed / exact - 1):+.2f} % |")


if __name__ == "__main__":
    main()
