"""Temperature ramps at several frequencies become isotherms."""

import numpy as np
import pytest

import mcwidgets as mc
from tests.io.reading.samples import named, text, workbook

FREQUENCIES = (0.1, 0.3, 1, 3, 10, 30)
NAMES = ["Temperature (°C)", "Frequency (Hz)", "E' (MPa)", "E'' (MPa)"]
TAU = 10.0 ** np.arange(-9, 3, 0.5)
WEIGHTS = 400 / (1 + (TAU / 1e-4) ** 0.5) / (1 + (TAU / 1e-4) ** -0.12)


def ramps(step=2.0, level=1.0, seed=0):
    """The rows of each frequency's ramp, for WLF constants of 12 and 90 K at 30 °C."""
    rng = np.random.default_rng(seed)
    found = {}
    for f in FREQUENCIES:
        temperatures = np.arange(0, 70, step) + rng.uniform(0, step)
        z = 2j * np.pi * f * 10 ** (-12 * (temperatures - 30) / (60 + temperatures))[:, None] * TAU
        moduli = level * (8 + z / (1 + z) @ WEIGHTS) * rng.normal(1, 0.01, len(z))
        found[f] = [[round(t, 2), f, e.real, e.imag] for t, e in zip(temperatures, moduli, strict=True)]
    return found


def stacked(found):
    return [row for rows in found.values() for row in rows]


def bare(rows):
    return [[NAMES[0], *NAMES[2:]], *([row[0], *row[2:]] for row in rows)]


def side_by_side(found):
    titles = [cell for f in found for cell in (f"{f} Hz", "", "")]
    rows = zip(*map(bare, found.values()), strict=True)
    return named(text([titles, *([cell for own in row for cell in own] for row in rows)]))


LAYOUTS = {
    "one table": lambda r: named(text([NAMES, *stacked(r)])),
    "cooling": lambda r: named(text([NAMES, *(row for rows in r.values() for row in rows[::-1])])),
    "titled blocks": lambda r: named(text([row for f in r for row in ([f"{f} Hz"], *bare(r[f]))])),
    "side by side": side_by_side,
    "named files": lambda r: [named(text(bare(r[f])), f"epoxy_{f}Hz.csv") for f in r],
    "counted files": lambda r: [named(text([NAMES, *r[f]]), f"run{i}.csv") for i, f in enumerate(r)],
    "sheets": lambda r: workbook({f"{f} Hz": bare(r[f]) for f in r}),
}


@pytest.mark.parametrize("step", [0.2, 2.0, 5.0])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_point_is_one_that_was_measured_and_keeps_its_temperature(layout, step):
    found = ramps(step)
    curves = mc.read(LAYOUTS[layout](found))
    measured = {round(row[2], 9): row for row in stacked(found)}
    storage = curves.channel_index == 0
    rows = np.array([measured[round(y, 9)] for y in curves.y[storage]])
    assert 0.95 * len(measured) <= len(rows) == len(set(curves.y[storage]))
    np.testing.assert_allclose(curves.x[storage], rows[:, 1])
    own = np.array(curves.all_states)[curves.state_index]
    if (layout, step) == ("side by side", 0.2):  # each row is an isotherm as it stands
        np.testing.assert_allclose(own[storage], rows[:, 0], atol=step)
        return
    np.testing.assert_allclose((own + curves.state_offset)[storage], rows[:, 0], atol=1e-9)
    assert np.abs(curves.state_offset).max() <= max(step, 1)
    assert len(curves.states) > 10 and any("isotherms" in note for note in curves.notes)


def test_the_wlf_constants_come_back():
    curves = mc.read(LAYOUTS["one table"](ramps()))
    reference = min(curves.states, key=lambda state: abs(state - 30))
    law = mc.superpose(curves, reference=reference).shift_law("wlf").parameters
    c2 = 90 + reference - 30
    assert np.all(np.abs(law.value[["C1", "C2"]] - [12 * 90 / c2, c2]) < 3 * law["std"][["C1", "C2"]])
    assert law["std"]["C1"] < 1.5


def test_two_materials_ramps_are_not_mixed():
    rows = [[name, *row] for name, level in (("PS", 1), ("PC", 5)) for row in stacked(ramps(level=level))]
    content = text([["Material", *NAMES], *rows])
    with pytest.raises(mc.DataError, match="Material: PS"):
        mc.read(named(content))
    alone = mc.read(LAYOUTS["one table"](ramps(level=5)))
    np.testing.assert_allclose(mc.read(named(content), where={"Material": "PC"}).y, alone.y)
