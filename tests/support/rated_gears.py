"""Complete ratings from public transcriptions of ISO/TR 6336-30:2022 and of a KISSsoft report.

The cases hold the tooth, quality, material, oil, life and shaft data alone.
"""

import math

from toothpair.pipeline import load_case


def _case(teeth, gears, load, oil, rating, material):
    """`gears` holds a pair of values, or one for both, under each key."""
    pinion, wheel = (
        {key: value[side] if isinstance(value, tuple) else value for key, value in gears.items()} for side in (0, 1)
    )
    for gear in (pinion, wheel):
        per_shift = 2 * teeth["module"] * math.tan(math.radians(teeth.get("pressure_angle", 20)))
        gear["thickness_allowance"] = (gear.pop("generating_shift") - gear["profile_shift"]) * per_shift
        for name in ("flank_roughness", "root_roughness", "tip_relief"):
            gear[name] = f"{gear[name]} µm"
    wheel["profile_shift"] = None  # the centre distance sets it, to more digits than are printed
    return load_case(
        {
            "kind": "gear_pair",
            "teeth": teeth,
            "pinion": {key: value for key, value in pinion.items() if value is not None},
            "wheel": {key: value for key, value in wheel.items() if value is not None},
            "load": dict(zip(("torque", "speed", "life"), load, strict=True)),
            "lubricant": {"viscosity_40": oil},
            "rating": {"application_factor": 1} | rating,
            "material": {"density": 7830} | material,
        }
    )


_TEMPERED = {"iso_type": "V", "yield_strength": 500}
_CASE_HARDENED = {"iso_type": "Eh", "core_hardness": 302}
_HARDNESSES = ({"hardness": 310}, {"hardness": 260})

# fmt: off
CASES = {
    "example 2": _case(
        {"module": 8, "helix_angle": 15.8, "centre_distance": 500},
        {"count": (17, 103), "face_width": 100, "profile_shift": (0.145, 0), "generating_shift": (0.1178, -0.0275),
         "tip_diameter": (159.66, 872.35), "root_radius": 0.39, "tip_relief": 70, "accuracy_class": (8, 6),
         "flank_roughness": 18, "root_roughness": 18, "material": _HARDNESSES},
        (1000, 360, 10_000), 320, {"shaft_misalignment": "15 µm", "mesh_misalignment": "5 µm"}, _TEMPERED,
    ),
    "example 4": _case(
        {"module": 8, "centre_distance": 500},
        {"count": (17, 108), "face_width": 100, "profile_shift": (0.1, -0.1), "generating_shift": (0.0727, -0.1273),
         "tip_diameter": (154.6, 878.4), "dedendum": 1.4, "root_radius": 0.39, "tip_relief": 70, "accuracy_class": 5,
         "flank_roughness": 6, "root_roughness": 18},
        (9000, 360, 50_000), 320, {"relief_suits_load": True, "shaft": {"span": 100, "diameter": 100}}, _CASE_HARDENED,
    ),
    "example 6": _case(
        {"module": 12, "centre_distance": 500},
        {"count": (15, 99), "internal": (None, True), "face_width": 125, "profile_shift": (0.323, 0),
         "generating_shift": (0.3048, -0.0182), "tip_diameter": (211.75, 1166), "root_radius": (0.39, 0.001),
         "cutter_count": (None, 20), "tip_relief": 70, "accuracy_class": (6, 8), "flank_roughness": (6, 18),
         "root_roughness": 18, "material": _HARDNESSES},
        (1000, 360, 10_000), 320, {"application_factor": 1.3, "shaft": {"span": 200, "diameter": 100}}, _TEMPERED,
    ),
    "example 7": _case(
        {"module": 25.4 / 15, "helix_angle": 18.31, "double_helical": True, "centre_distance": 460.375},
        {"count": (86, 429), "face_width": 165.1, "profile_shift": (0.3615, 0.2863),
         "generating_shift": (0.1857, 0.1104), "tip_diameter": (157.99, 769.52), "tip_relief": 13, "accuracy_class": 5,
         "flank_roughness": 6, "root_roughness": 18, "material": ({"hardness": "342 HB"}, {"hardness": "300 HB"})},
        (528, 5400, 30_000), 25,
        {"limited_pitting": True, "favourable_pattern": True, "modification_factor": 1.07,
         "shaft": {"span": 355.6, "diameter": 63.5}},
        {"iso_type": "V", "quality": "ML", "yield_strength": 1000},
    ),
    "example 8": _case(
        {"module": 4.5, "helix_angle": 11, "centre_distance": 182.88},
        {"count": (15, 63), "face_width": (78.74, 76.2), "profile_shift": (0.5413, 0.4393),
         "generating_shift": (0.4866, 0.4069), "tip_diameter": (82.19, 301.55), "dedendum": 1.516, "root_radius": 0.4,
         "protuberance": 0.267, "grinding_stock": 0.22, "tip_relief": 13, "accuracy_class": 6, "flank_roughness": 2.3,
         "root_roughness": 18},
        (1494, 1430, 10_000), 220,
        {"long_life_factor": 1, "favourable_pattern": True, "lead_correction": "helix_correction_and_crowning",
         "modification_factor": 1.07, "shaft": {"layout": "b", "span": 331.724, "offset": 67.56, "diameter": 63.5}},
        _CASE_HARDENED | {"yield_strength": 689.5},
    ),
    "electric car": _case(
        {"module": 2.15, "pressure_angle": 18, "helix_angle": -29, "centre_distance": 108},
        {"count": (26, 61), "face_width": (31, 29), "profile_shift": (0.381, 0.133),
         "generating_shift": (0.3023, 0.0293), "tip_diameter": (71.365, 157.46), "dedendum": (1.789, 1.509),
         "root_radius": (0.236, 0.361), "bore": (25, 128.54), "connection": "plain", "tip_relief": (13.5, 14.7),
         "crowning": 0.005, "accuracy_class": 6, "flank_roughness": 4.8, "root_roughness": 20},
        (320, 7000, 9500), 46, {"face_load_factor": 1.287}, {"iso_type": "Eh"},
    ),
}

# As printed, for the cases in their order. "a/b" is pinion and wheel, and "-" is not printed.
PRINTED = {
    "f_pT":        "24/13 8.5/9 14/31 6/6.5 9.5/10 -",
    "f_falpha":    "27/13 9.5/9.5 16/33 6/6 11/11 -",
    "f_Hbeta":     "23/13 8/9 12/27 8/8.5 11/11 -",
    "c_single":    "13.4 12.4 14.6 12.73 13.538 10.246",
    "c_gamma_alpha": "18.9 18.9 20.8 19.275 17.462 18.128",
    "m_red":       ".069 .061 .123 .08138 .01839 .01054",
    "N":           ".04 .04 .04 3.160 .073 .459",
    "f_pb":        "22.4 8.5 29.1 6.1 9.4 -",
    "y_alpha":     "5.793 .356 7.080 1.540 .825 -",
    "f_sh":        "15 16.5 1.4 1.40 78.91 -",
    "f_ma":        "5 12.0 29.5 11.67 15.6 -",
    "F_betax":     "25.0 34.0 31.4 6.63 5.50 -",
    "F_betay":     "14.2 28.9 17.9 3.26 4.67 -",
    "K_v":         "1.04 1.00 1.10 1.684 1.018 1.066",
    "K_Hbeta":     "1.78 1.18 2.24 1.381 1.060 1.287",
    "K_Fbeta":     "1.61 1.14 1.89 1.361 1.051 1.217",
    "K_alpha":     "1.58 1.00 1.24 1.369 1.025 1.00",
    "K_Falpha":    "1.58 1.00 1.31 1.369 1.025 1.00",
    "Z_BD":        "1.10/1.10 1.07/1.00 1.01/1.00 1.03/1.03 1.03/1.03 -",
    "Z_L":         "1.09/1.08 1.05/1.05 1.09/1.08 .846/.846 1.020/1.020 .931/.931",
    "Z_v":         ".93/.94 .97/.97 .94/.95 1.092/1.092 .983/.983 1.025/1.025",
    "Z_R":         ".79/.80 .96/.96 .86/.87 .940/.940 1.025/1.025 .959/.959",
    "Z_NT":        ".96/1.03 .91/.96 .96/1.03 .852/.954 1.00/1.00 .874/.897",
    "sigma_H":     "754/754 1617/1512 572/568 374.78/374.78 1284.59/1284.59 1076.2/1076.2",
    "sigma_HG":    "603/600 1335/1412 662/660 488.4/499.0 1541.3/1541.3 -",
    "S_H":         ".80/.79 .83/.93 1.16/1.16 1.30/1.33 1.20/1.20 1.12/1.14",
    "Y_F":         "1.11/1.02 1.77/1.36 1.35/1.14 .857/.894 1.252/1.279 .722/.789",
    "Y_S":         "1.93/2.12 1.72/2.01 2.04/3.42 2.297/2.358 1.979/2.035 2.153/2.086",
    "Y_B":         "- - - - - 1.00/1.11",
    "Y_deltarelT": ".98/1.00 .99/1.00 .99/1.10 1.001/1.003 .998/1.001 .997/.998",
    "Y_RrelT":     ".96/.96 .96/.96 .96/.96 .964/.964 .964/.964 .957/.957",
    "Y_X":         ".98/.98 .97/.97 .96/.96 1.00/1.00 1.00/1.00 -",
    "Y_NT":        ".92/.95 .89/.92 .92/.95 .850/.878 1.00/1.00 .866/.881",
    "sigma_F0":    "37/37 502/452 20/29 48.02/51.38 291.74/316.86 264.52/332.36",
    "sigma_F":     "98/99 574/518 72/102 150.58/161.13 320.01/347.57 343.10/431.09",
    "sigma_FG":    "544/535 823/860 534/578 420.4/403.3 961.7/964.6 -",
    "S_F":         "5.57/5.42 1.43/1.66 7.40/5.66 2.79/2.50 3.01/2.78 2.05/1.66",
}
# fmt: on


def figures(iso, name):
    """Of the pair, or of each gear."""
    if name in iso.steps:
        return [iso.steps[name]]
    if name.startswith("K_"):
        return [iso.factors[name].value]
    return [
        gear.factors[name].value if name in gear.factors else gear.tolerances.get(name) or getattr(gear, name)
        for gear in iso.gears.values()
    ]


def misses(iso, case_name):
    """Each figure's relative error beyond half its last printed digit."""
    found = {}
    for name, row in PRINTED.items():
        texts = row.split()[list(CASES).index(case_name)]
        if texts != "-":
            for side, (text, ours) in enumerate(zip(texts.split("/"), figures(iso, name), strict=True)):
                rounding = 0.5 * 10 ** -len(text.partition(".")[2])
                found[name, side] = max(abs(ours - float(text)) - rounding, 0) / float(text)
    return found


def agma_example():
    """Shigley's Mechanical Engineering Design, example 14-4."""
    return load_case(
        {
            "kind": "gear_pair",
            "teeth": {"diametral_pitch": 10},
            "pinion": {"count": 17, "face_width": "1.5 in", "material": {"hardness": "240 HB"}},
            "wheel": {"count": 52, "material": {"hardness": "200 HB"}},
            "material": {"iso_type": "V", "youngs_modulus": "30e6 psi", "yield_strength": 500},
            "load": {"power": "4 hp", "speed": 1800, "life": 1e8 / (60 * 1800)},
            "agma": {"quality_number": 6, "reliability": 0.9},
        }
    )
