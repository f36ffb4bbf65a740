"""Headings as instruments, standards and people write them, and what they are taken to mean."""

import numpy as np
import pytest

import mcwidgets as mc
from mcwidgets.curves.kinds import KINDS, kind_named, kinds_for
from mcwidgets.curves.kinds.translations import TRANSLATIONS
from mcwidgets.curves.quantities import Quantity

PLAIN = {
    "temperature": "T (°C); Temp; Temperature [K]; TempC; Oven temperature; temperature_C; Ts (°C); Tr (°C); "
    "Temperatur (°C); Ageing temperature (°F); Set point (°C); Bath (degC); Температура; T (F); temp_oven",
    "time": "t (s); Time; Step time (s); Creep time (min); Duration (months); Zeit (h); Prüfdauer (d); "
    "time_days; Elapsed (hrs); reducedTime; Temps (s); lag; Hours (h); Test period (weeks); Time under load",
    "age": "Accelerated ageing time (h); Exposure (weeks); Ageing period (years); Age (d); tw (s); "
    "Cure time (min); Storage time (months); Auslagerungszeit (h); Time of exposure (yr); Aging (days)",
    "frequency": "f (Hz); Frequency; freq_hz; Frequenz (Hz); Loading frequency (Hz); Reduced frequency",
    "angular frequency": "ω (rad/s); omega; Angular Frequency (1/s); Frequency (rad/s); Kreisfrequenz",
    "shear rate": "Shear rate (1/s); γ̇; gamma_dot; Scherrate (1/s); Apparent shear rate (1/s); ShearRate",
    "pressure": "Pressure (MPa); p (bar); Hydrostatic pressure (kbar); Druck (bar); Back pressure (psi)",
    "concentration": "c (g/L); NaBr (M); Salt concentration; volume fraction; Filler content (wt%); phi",
    "humidity": "RH (%); Relative humidity (%); Moisture content (%)",
    "storage modulus": "G' (Pa); E′ (MPa); Storage modulus (Pa); G_storage_pa; Speichermodul (MPa); Gp; "
    "Tensile storage modulus (GPa); G' sample A (Pa); Storage Modulus E' (MPa); Modulus G' (kPa)",
    "loss modulus": "G'' (Pa); E\" (MPa); G″; Loss modulus (Pa); Verlustmodul (Pa); Gpp; G'' corrected (Pa)",
    "complex modulus": "|G*| (Pa); E* (MPa); Complex shear modulus (Pa); Dynamic modulus (MPa); G_abs_pa",
    "relaxation modulus": "G(t); E(t) (MPa); Relaxation modulus (Pa); Stress relaxation modulus (MPa); "
    "Relaxationsmodul (MPa); E_rel (MPa); Tensile relaxation modulus (psi)",
    "modulus": "Modulus (MPa); G (Pa); Young's modulus (GPa); E (MPa); Secant modulus (MPa)",
    "creep compliance": "J(t); Creep compliance (1/Pa); D(t) (1/GPa); Tensile creep compliance (1/MPa)",
    "compliance": "J (1/Pa); Compliance; Nachgiebigkeit (1/MPa); y (1/Pa)",
    "viscosity": "η (Pa·s); Viscosity (mPa·s); Apparent viscosity (cP); Viskosität (Pa·s); eta; mu (P)",
    "complex viscosity": "|η*| (Pa·s); Complex viscosity; Eta* (MPa·s)",
    "tan delta": "tan δ; Tan Delta; tan_d; Loss factor; Damping factor (1); tg δ",
    "phase angle": "δ (°); Phase angle (deg); Phase (rad); delta; phase_deg; Phase shift angle (°)",
    "mean squared displacement": "MSD (µm²); Mean square displacement",
    "permittivity": "ε'; Relative permittivity",
}
# These look like one kind, and are another or none.
DECOYS = {
    "stress": "Tensile stress (MPa); Engineering stress (MPa); Relaxation stress (kPa); σ (MPa); "
    "Flexural stress (psi); Zugspannung (N/mm²); Stress relaxation (MPa); Stress at 100% strain (MPa); "
    "True stress (MPa); Shear stress at constant rate (Pa)",
    "force": "F (N); Sealing force (N); Relaxation load (kN); Storage force (N)",
    "strain": "Creep strain (%); Elongation (%); Tensile strain; Strain under constant stress (%)",
    "strength": "Tensile strength (MPa); Impact strength (kJ/m²); Zugfestigkeit (MPa)",
    "creep modulus": "Creep modulus (MPa); Creep stiffness (MPa); Flexural creep modulus (GPa); S(t) (MPa); "
    "Kriechmodul (MPa); Tensile creep modulus E(t) (MPa); Apparent modulus (MPa)",
    "recoverable compliance": "Recoverable compliance (1/Pa); Jr (1/Pa); Recoverable creep compliance",
    "non-recoverable compliance": "Jnr (1/kPa); Non-recoverable creep compliance (1/kPa)",
    "relative viscosity": "Relative viscosity; Intrinsic viscosity (dL/g); η/η0; Reduced viscosity (Pa·s)",
    "transient viscosity": "η+ (Pa·s); Stress growth coefficient (Pa·s); Extensional viscosity (Pa·s)",
    "rate": "Strain rate (1/s); Heating rate (K/min); Peel rate (mm/min)",
    "time": "Time at temperature (h); Relaxation time (s); Tempo (s); T (s); Accelerated test (days)",
    "dielectric loss": "Dielectric loss factor; ε''",
    "loss modulus": "Out-of-phase modulus (Pa)",
    "angle": "Contact angle (°); phi (°)",
    "temperature": "C (°C); c (K)",
    None: "Substrate; Accelerator; Nitrate; Hydrate; Centimeters; Template; Attempt; Flag; Stress ratio; "
    "Viscosity index; Temperature coefficient; Frequency factor; Rate constant; Mass loss (%); Weight loss; "
    "Modulus retention (%); Phase fraction; 1000/T (1/K); E (V); D (m²/s); E (kJ/mol); Stiffness (N/m); "
    "Tank; Beta; Average; Stage; Response (MPa); Sample; y; Distress; Strain gauge; Percentage",
}


def listed(table):
    return [(heading, kind) for kind, headings in table.items() for heading in headings.split("; ")]


@pytest.mark.parametrize(("heading", "kind"), listed(PLAIN) + listed(DECOYS))
def test_a_heading_has_its_kind(heading, kind):
    quantity = Quantity.from_heading(heading)
    assert (quantity.kind, quantity.source) == (kind, "read" if kind else "unknown")


def test_a_third_of_the_headings_are_decoys():
    plain, decoys = len(listed(PLAIN)), len(listed(DECOYS))
    assert plain + decoys >= 150 and decoys >= (plain + decoys) / 3


def test_the_table_is_whole():
    assert set(TRANSLATIONS) <= set(KINDS)
    for kind in KINDS.values():
        assert not kind.broader or kind.broader in KINDS
        assert not kind.roles or kind_named(kind.name) == kind.name
    assert "stress" in kinds_for("y", "MPa") and "viscosity" not in kinds_for("y", "MPa")


def curves(state="T (°C)", x="t (s)", y="y", **arguments):
    values = np.array([1.0, 2, 3])
    ys = np.column_stack([values] * (1 if isinstance(y, str) else len(y)))
    return mc.Curves.from_arrays([10, 20], [values] * 2, [ys] * 2, state=state, x=x, y=y, **arguments)


@pytest.mark.parametrize(
    ("x", "y", "kind", "source"),
    [
        ("t (s)", "G (Pa)", "relaxation modulus", "read"),
        ("t (s)", "Modulus (MPa)", "relaxation modulus", "assumed"),
        ("t (s)", "Response (MPa)", "relaxation modulus", "assumed"),
        ("Ageing time (h)", "Modulus (MPa)", "modulus", "read"),
        ("t (s)", "J (1/Pa)", "creep compliance", "read"),
        ("t (s)", "Viscosity (Pa·s)", "transient viscosity", "assumed"),
        ("t (s)", "Complex viscosity (Pa·s)", "aged viscosity", "read"),
        ("Cure time (s)", "Viscosity (Pa·s)", "aged viscosity", "read"),
        ("Time (days)", "Viscosity (Pa·s)", "aged viscosity", "read"),
        ("Shear rate (1/s)", "Viscosity (Pa·s)", "viscosity", "read"),
        ("f (Hz)", "Stiffness (MPa)", "modulus", "read"),
    ],
)
def test_a_channel_is_settled_in_the_light_of_x(x, y, kind, source):
    made = curves(x=x, y=y)
    for same in (made, made.exclude(10), made.with_kinds()):
        assert same.describe().iloc[-1][["kind", "source"]].tolist() == [kind, source]


def test_describe_has_a_row_for_each_column():
    table = curves(x="Exposure (weeks)", y=["Force (N)", "b"], kinds={"b": "tan δ"}).describe()
    assert table.to_dict("list") == {
        "role": ["state", "x", "y", "y"],
        "name": ["T", "Exposure", "Force", "b"],
        "unit": ["°C", "weeks", "N", ""],
        "kind": ["temperature", "time", "force", "tan delta"],
        "source": ["read", "read", "read", "given"],
    }


def test_a_correction_is_a_copy_and_is_followed():
    before = curves(state="level", x="a", y="Modulus (MPa)")
    after = before.with_kinds({"x": "time"}, {"level": "K"}, "tension")
    assert (before.x_kind, before.deformation, before.state_quantity.kind) == ("other", None, None)
    assert (after.x_kind, after.deformation, after.state_quantity.kind) == ("time", "tension", "temperature")
    assert after.y_quantities[0].kind == "relaxation modulus" and after.label(10) == "10 K"
    assert after.with_kinds({"a": "frequency"}).y_quantities[0].kind == "modulus"
    assert after.with_kinds({"Modulus": None}).describe().iloc[-1].tolist()[-2:] == [None, "given"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"kinds": {"z": "stress"}}, "not the state, x or y"),
        ({"kinds": {"y": "wobble"}}, "not a kind of quantity"),
        ({"kinds": {"t": "frequency"}}, "no unit of the kind"),
        ({"kinds": "stress"}, "must be a dict"),
        ({"deformation": "twist"}, '"shear" or "tension"'),
        ({"name": 3}, "as text"),
    ],
)
def test_a_bad_statement_is_refused(arguments, message):
    with pytest.raises(mc.DataError, match=message):
        curves(**arguments)
