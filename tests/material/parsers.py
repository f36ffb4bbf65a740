"""Each program's card, read by its rules into G∞ and (G, τ) pairs. It shares no code with the writer."""

import re
from collections import defaultdict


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
    instantaneous, total = young / (2 + 2 * poisson), sum(g for g, _, _ in rows)
    assert total < 1 and all(g == k for g, k, _ in rows)
    return instantaneous * (1 - total), [(g * instantaneous, tau) for g, _, tau in rows]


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
    assert tables["SHEAR"] == tables["BULK"] and len(tables["SHEAR"]) == 2 * counts["SHEAR"] <= 200
    pairs = [(tables["SHEAR"][2 * n + 1], tables["SHEAR"][2 * n + 2]) for n in range(counts["SHEAR"])]
    instantaneous, total = properties["EX"] / (2 + 2 * properties["NUXY"]), sum(g for g, _ in pairs)
    assert 0 < total <= 1
    return instantaneous * (1 - total), [(g * instantaneous, tau) for g, tau in pairs]


def dyna_rows(card):
    keyword, *lines = live_lines(card, "$")
    assert keyword == "*MAT_GENERAL_VISCOELASTIC" and max(map(len, card.splitlines())) <= 80
    return [[float(line[at : at + 10].strip() or 0) for at in range(0, 80, 10)] for line in lines]


def ls_dyna(card):
    first, fitting, *rows = dyna_rows(card)
    assert not any(fitting) and not any(first[3:]) and len(rows) <= 18
    return sum(row[0] for row in rows if not row[1]), [(row[0], 1 / row[1]) for row in rows if row[1]]


def comsol(card):
    rows = [line.split(" ") for line in live_lines(card, "%")]
    assert [int(row[0]) for row in rows] == list(range(1, len(rows) + 1))
    long_term = float(re.search(r"long-term shear modulus = (\S+)", card)[1])
    return long_term, [(float(g), float(tau)) for _, g, tau in rows]


PARSERS = {"abaqus": abaqus, "ansys": ansys, "ls-dyna": ls_dyna, "comsol": comsol}
MARKERS = {"abaqus": "**", "ansys": "!", "ls-dyna": "$", "comsol": "%"}
