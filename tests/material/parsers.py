"""Each program's card, read by its rules into moduli. It shares no code with the writer."""

import math
import re
from collections import defaultdict
from typing import NamedTuple


class Moduli(NamedTuple):
    """The long-term shear and bulk moduli, and (G, K, τ) for each term."""

    shear: float
    bulk: float
    terms: list


def from_fractions(young, poisson, rows, is_long_term=False):
    """`rows` hold g, k and τ."""
    shear_left, bulk_left = (1 - math.fsum(row[column] for row in rows) for column in (0, 1))
    assert shear_left > 0
    shear, bulk = young / (2 + 2 * poisson), young / (3 - 6 * poisson)
    if is_long_term:
        shear, bulk = shear / shear_left, bulk / bulk_left
    return Moduli(shear * shear_left, bulk * bulk_left, [(g * shear, k * bulk, tau) for g, k, tau in rows])


def live_lines(card, marker):
    return [line for line in card.splitlines() if not line.startswith(marker)]


def abaqus_blocks(card):
    blocks = {}
    for line in live_lines(card, "**"):
        if line.startswith("*"):
            rows = blocks[line.replace(", ", ",")] = []
        else:
            assert all(len(cell.strip()) <= 20 for cell in line.split(","))
            rows.append([float(cell) for cell in line.split(",")])
    return blocks


def abaqus(card):
    blocks = abaqus_blocks(card)
    [(young, poisson)], rows = blocks["*ELASTIC,MODULI=INSTANTANEOUS"], blocks["*VISCOELASTIC,TIME=PRONY"]
    return from_fractions(young, poisson, rows)


def abaqus_frequency(card):
    blocks = abaqus_blocks(card)
    [(young, poisson)], rows = blocks["*ELASTIC,MODULI=LONG TERM"], blocks["*VISCOELASTIC,FREQUENCY=PRONY"]
    return from_fractions(young, poisson, rows, is_long_term=True)


def ansys(card):
    properties, tables, counts = {}, defaultdict(dict), {}
    for line in live_lines(card, "!"):
        command, *fields = line.split(",")
        if command == "MP":
            properties[fields[0]] = float(fields[2])
        elif command == "TB":
            kind, _, temperatures, count, table = fields
            assert (kind, temperatures) == ("PRONY", "1")
            counts[table] = int(count)
        else:
            assert command == "TBDATA" and len(fields) <= 7
            tables[table].update(enumerate(map(float, fields[1:]), int(fields[0])))
    relaxes = "BULK" in tables
    assert len(tables["SHEAR"]) == 2 * counts["SHEAR"] <= 200 and (
        not relaxes or tables["BULK"] == tables["SHEAR"]
    )
    pairs = [(tables["SHEAR"][2 * n + 1], tables["SHEAR"][2 * n + 2]) for n in range(counts["SHEAR"])]
    return from_fractions(properties["EX"], properties["NUXY"], [(g, g * relaxes, tau) for g, tau in pairs])


def dyna_rows(card):
    keyword, *lines = live_lines(card, "$")
    assert keyword == "*MAT_GENERAL_VISCOELASTIC" and max(map(len, card.splitlines())) <= 80
    return [[float(line[at : at + 10].strip() or 0) for at in range(0, 80, 10)] for line in lines]


def ls_dyna(card):
    first, fitting, *rows = dyna_rows(card)
    assert not any(fitting) and not any(first[3:]) and len(rows) <= 18
    assert all(row[3] == (row[1] if row[2] else 0) for row in rows)
    terms = [(row[0], row[2], 1 / row[1]) for row in rows if row[1]]
    lasting = [row for row in rows if not row[1]]
    bulk = sum(row[2] for row in lasting) if any(row[2] for row in rows) else first[2]
    return Moduli(sum(row[0] for row in lasting), bulk, terms)


def comsol(card):
    rows = [line.split(" ") for line in live_lines(card, "%")]
    assert [int(row[0]) for row in rows] == list(range(1, len(rows) + 1))
    long_term = float(re.search(r"long-term shear modulus = (\S+)", card)[1])
    bulk = float(re.search(r"% bulk modulus = (\S+)", card)[1])
    return Moduli(long_term, bulk, [(float(g), 0.0, float(tau)) for _, g, tau in rows])


PARSERS = {
    "abaqus": abaqus,
    "abaqus-frequency": abaqus_frequency,
    "ansys": ansys,
    "ls-dyna": ls_dyna,
    "comsol": comsol,
}
MARKERS = {"abaqus": "**", "abaqus-frequency": "**", "ansys": "!", "ls-dyna": "$", "comsol": "%"}
