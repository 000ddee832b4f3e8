"""Does the strain energy in a tooth pair equal the work of its load? The solved bodies go on into scikit-fem.

Straight, frictionless teeth touch all over from the start, so torque and rotation grow in proportion, and the work is
half their product.
"""

from skfem import Functional
from skfem.helpers import ddot, sym_grad, trace

from toothpair.pipeline import build_mesh, evaluate, load_case, solve

case = load_case(
    "coupling-480", {"hub.form": "straight", "hub.sweep_radius": None, "load.friction": 0, "mesh.size": 2.4}
)
solved = solve(case, build_mesh(case))


@Functional
def strain_energy(w):
    strain = sym_grad(w.displacement)
    return w.shear_modulus * ddot(strain, strain) + w.lame / 2 * trace(strain) ** 2


energy = 0.0
for name, body in solved.bodies.items():
    basis, displacement = body.to_skfem()
    in_mesh = strain_energy.assemble(
        basis,
        displacement=basis.interpolate(displacement),
        shear_modulus=body.material.shear_modulus,
        lame=body.material.lame,
    )
    joules = in_mesh / body.share / 1e3  # the mesh is half the tooth, and in N mm
    energy += joules
    print(f"{name}: {joules:.4f} J")

fem = evaluate(case, solved).fem
work = fem.reaction_torque * fem.rotation / 2
print(f"The teeth store {energy:.4f} J, and the torque has done {work:.4f} J.")
