"""The meter counts closed joints, so a right step never looks like a step back."""

import re

import pytest

import mcwidgets as mc
from mcwidgets.widgets import MisfitMeter


def closed(meter):
    return int(re.search(r"(\d+) of \d+", meter.meter.value)[1])


def test_the_quick_starts_first_drag_closes_a_joint_and_a_wrong_one_does_not():
    example = mc.datasets.creep()
    workspace, right = mc.Workspace(example.curves), example.truth.set_index("state").log10_a[101]
    meter = MisfitMeter(workspace)
    assert closed(meter) == 0 and "Open: 98 °C and 101 °C" in meter.meter.tooltip
    for shift, count in ((right + 0.02, 1), (right - 0.02, 1), (right / 2, 0), (2 * right, 0), (30, 0)):
        workspace.move(101, log10_a=shift)
        assert closed(meter) == count, shift


@pytest.mark.parametrize("name", ["clean", "noisy", "little-overlap", "vertical"])
def test_each_right_step_closes_one_more_joint(name):
    exercise = mc.teaching.exercise(name)
    workspace = mc.Workspace(exercise.example.curves, **exercise.options)
    meter, counts = MisfitMeter(workspace), []
    for row in exercise.example.truth.iloc[1:].itertuples():
        workspace.move(row.state, log10_a=row.log10_a, log10_b=row.log10_b)
        counts.append(closed(meter))
    assert counts == [1, 2, 3, 4] and "Open" not in meter.meter.tooltip
