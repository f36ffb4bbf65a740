"""A small generated measurement, and ways to write it down."""

import io

import numpy as np
import openpyxl

STATES = (-10.0, 5.0, 20.0, 40.0)
X = np.round(np.logspace(-1, 2, 7), 4)


def moduli(state, x=X):
    reduced = x * 10 ** (-state / 30)
    storage, loss = 2e5 * reduced**1.2 / (1 + reduced), 9e4 * reduced**0.7 / (1 + reduced**0.5)
    return np.round(storage, 2), np.round(loss, 2)


def sweep(state):
    return [[float(value) for value in row] for row in zip(X, *moduli(state), strict=True)]


def long_rows(header=("Temperature (°C)", "Frequency (Hz)", "G' (Pa)", "G'' (Pa)"), states=STATES):
    return [list(header)] * bool(header) + [[state, *row] for state in states for row in sweep(state)]


def side_by_side(shared_x=False):
    rows = [[value for state in STATES for value in sweep(state)[i][shared_x:]] for i in range(len(X))]
    return [[float(x), *row] for x, row in zip(X, rows, strict=True)] if shared_x else rows


def text(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def named(content, name="data.csv"):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    file.name = name
    return file


def workbook(sheets, name="data.xlsx"):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return named(content.getvalue(), name)


def assert_is_the_sample(curves, states=STATES, channels=2, tolerance=1e-9):
    """`states` are what the four sweeps are called in this file."""
    assert len(curves.channels) == channels, curves
    frame = curves.to_frame()
    found = list(curves.states)
    assert len(found) == len(states), curves
    if isinstance(states[0], str):
        assert found == list(states)
    else:
        np.testing.assert_allclose(found, sorted(states), atol=tolerance)
    for true, called in zip(STATES, states, strict=True):
        own = called if isinstance(called, str) else found[sorted(states).index(called)]
        for channel, y in zip(curves.channels, moduli(true), strict=False):
            points = frame[(frame.state == own) & (frame.channel == channel)].sort_values("x")
            np.testing.assert_allclose(points[["x", "y"]].T, [X, y], rtol=1e-9)
