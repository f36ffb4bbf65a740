"""What was written against a release keeps working."""

import json

from tests.public_names import FIXTURE, arguments, find


def split(listed):
    cut = listed.index("*") if "*" in listed else len(listed)
    return [name for name in listed[:cut] if not name.startswith("**")], listed


def keeps_working(released, now):
    """Old arguments keep their places and defaults, and new ones are optional."""
    (old_order, old), (order, every) = split(released), split(now)
    in_place = [name.rstrip("=") for name in order[: len(old_order)]] == [n.rstrip("=") for n in old_order]
    kept = all(name in every or f"{name}=" in every for name in old if name != "*")
    optional = all(name in old or name.endswith("=") or name.startswith("*") for name in every)
    return in_place and kept and optional


def test_every_released_name_takes_its_arguments():
    for name, listed in json.loads(FIXTURE.read_text(encoding="utf-8")).items():
        assert keeps_working(listed.split(", ") if listed else [], arguments(find(name))), name


def test_a_dropped_moved_or_newly_required_argument_is_noticed():
    released = ["a", "b=", "*", "c="]
    assert keeps_working(released, ["a", "b=", "d=", "*", "e=", "c="])
    for now in (["a", "b="], ["a", "d=", "b=", "*", "c="], ["a", "b", "*", "c="], [*released, "e"]):
        assert not keeps_working(released, now)
