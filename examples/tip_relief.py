"""How much tip relief makes the FZG type C gears run most evenly at 130 N m?

Long relief of about the teeth's deflection should flatten the transmission error. Plane strain takes seconds a cycle.
"""

from toothpair.pipeline import load_case, run

base = {"mesh.model": "plane_strain", "load.position": "cycle", "load.positions": 12}
ripple = {}
for microns in (0, 15, 30, 45):
    relief = {
        f"{gear}.{key}": value
        for gear in ("pinion", "wheel")
        for key, value in (("tip_relief", f"{microns} µm"), ("tip_relief_length", 8))
    }
    fem = run(load_case("fzg-c", base | relief)).fem
    assert fem.cycle  # the case asks for one
    ripple[microns] = fem.cycle.transmission_error_range
    pressure = f"{fem.contact.pressure:.0f} MPa"
    print(f"{microns:3} µm of relief: transmission error {ripple[microns]:.1f} µm, pressure {pressure}")

best = min(ripple, key=lambda microns: ripple[microns])
print(f"The error varies least with {best} µm.")
