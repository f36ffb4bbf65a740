"""Tables that hold several curves side by side, or several channels in one column, taken apart."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from mcwidgets.curves.kinds import identify
from mcwidgets.curves.kinds.headings import split_unit
from mcwidgets.curves.kinds.table import STATE_QUANTITIES, X_QUANTITIES
from mcwidgets.curves.units import dimension
from mcwidgets.io.reading.cells import is_number, parse_cell
from mcwidgets.io.reading.limits import check_curves
from mcwidgets.io.reading.notes import Routine, some
from mcwidgets.io.reading.words.preamble import LINE, is_familiar

from .headless import name_by_shape
from .isochrones import side_by_side
from .tables import Column, Table

_NOT_A_STATE = re.compile(r"\b(std|sd|stdev|dev|err|error|fit|model|calc|min|max|lower|upper|raw)$", re.I)
_STATE_IN_HEADING = re.compile(
    r"(?:(?<![A-Za-z])T ?=? ?)?(?:(?<![A-Za-z])-)?\d+(?:[.,]\d+)?"
    r"(?: ?(?:°? ?[CKF]|mM|M|%|min|s|h|Hz)(?![A-Za-z]))?"
)
_SEPARATORS = " _,;:@|()[]"


def plain_tables(table: Table, state_count: int | None, notes: list[str]) -> list[Table]:
    """Tables with one column for each quantity. `state_count` is how many states the caller gave."""
    table = name_by_shape(_with_corner(table, notes), state_count, notes)
    return _split_channels(table) or _split_groups(table, notes) or [_with_heading_label(table)]


def _with_corner(table: Table, notes: list[str]) -> Table:
    """A matrix whose corner names its rows and then its columns: `T (°C) \\ f (Hz)`."""
    corner, *others = table.columns
    if not others or not all(is_number(parse_cell(column.heading)) for column in others):
        return table
    for cut in re.finditer(r"[\\/]", corner.heading):
        down, across = corner.heading[: cut.start()].strip(), corner.heading[cut.end() :].strip()
        if all(identify(*split_unit(part)) in (*X_QUANTITIES, *STATE_QUANTITIES) for part in (down, across)):
            notes.append(f"Took {down} to run down {table.where}, and {across} across it.")
            labelled = (c.named(f"{c.heading} {split_unit(across)[1]}".strip(), c.unit) for c in others)
            return replace(table, columns=(corner.named(down), *labelled))
    return table


def _split_channels(table: Table) -> list[Table]:
    """`state, channel, x, y`, as `Curves.to_frame` and the exports have it."""
    by_name = {column.name.casefold(): column for column in table.columns}
    channel = by_name.get("channel") or by_name.get("variable")
    y = by_name.get("y") or by_name.get("value")
    if channel is None or y is None or channel.texts is None:
        return []
    codes, names = pd.factorize(channel.texts)
    check_curves(len(names), table.where)
    tables = []
    for code, name in enumerate(names):
        named = replace(y.named(re.sub(r"^'(?=[=+\-@])", "", name), y.unit), is_channel=True)
        columns = (named if column is y else column for column in table.columns if column is not channel)
        rows = np.flatnonzero(codes == code)
        tables.append(replace(table, columns=tuple(column.take(rows) for column in columns)))
    return tables


def _unlabelled(column: Column) -> tuple[Column, str]:
    """`G' 25 °C` as the column `G'` and the label `25 °C`."""
    heading = column.heading if column.logarithm else column.name
    if column.quantity or not heading or len(heading) > 100:
        return column, ""
    cuts = [match.start() for match in re.finditer(r"[\s_,;:@(\[]|(?<=['\"′″*])[-\d]|\.\d+$", heading)]
    splits = [(heading[:cut], heading[cut:]) for cut in reversed(cuts)]
    splits += [(heading[cut:], heading[:cut]) for cut in cuts if re.search(r"\d", heading[:cut])]
    for name, label in splits:
        bare = column.named(name.strip(_SEPARATORS[:-4] + "-"), column.unit)
        is_response = bare.quantity not in ("", "index", *STATE_QUANTITIES) and "=" not in label[:3]
        if is_response and not _NOT_A_STATE.search(
            re.sub(r"\d ?min", "", label).replace("_", " ").strip(")")
        ):
            return bare, re.sub(r"^- |^\.| -$", "", label.strip(_SEPARATORS))
    if mentions := list(_STATE_IN_HEADING.finditer(heading)):
        last = mentions[-1]
        name = (heading[: last.start()] + heading[last.end() :]).strip(_SEPARATORS + "-=.")
        is_setting = identify(name) in (*STATE_QUANTITIES, *X_QUANTITIES * ("=" in heading))
        if not name or is_setting or name.casefold() in ("t", "sample", "dataset"):
            unit = column.unit if dimension(column.unit) in ("temperature", "time", "frequency") else ""
            return column.named("", "" if unit else column.unit), f"{heading} {unit}".strip()
        return column.named(name, column.unit), heading[last.start() :].strip(_SEPARATORS)
    return column, ""


def _with_heading_label(table: Table) -> Table:
    """One curve whose headings carry its state: `G' 25C, G'' 25C`."""
    pairs = [_unlabelled(column) for column in table.columns]
    found = {label for column, label in pairs if column.quantity and re.search(r"\d", label)}
    if len(found) != 1 or len(table.columns) > 6:
        return table
    columns = (bare if label in found else c for (bare, label), c in zip(pairs, table.columns, strict=True))
    return replace(table, columns=tuple(columns), labels=table.labels | {"column name": min(found)})


def _split_groups(table: Table, notes: list[str]) -> list[Table]:
    spread = _spread_names(table.numeric)
    pairs, names = [_unlabelled(column) for column in spread], {c.position: c.name for c in spread}
    counts = Counter(column.key for column, _ in pairs)
    repeated = [(column, label) for column, label in pairs if counts[column.key] > 1]
    shared = [column for column, _ in pairs if counts[column.key] == 1]
    if not _is_side_by_side(repeated, shared):
        return []
    groups = _group(repeated)
    check_curves(len(groups), table.where)
    titles = _group_titles(groups, [column for column in shared if column.position < repeated[0][0].position])
    # Above the table, a row of several groups' titles was taken for one line.
    later = {title for own in titles[1:] for title in own.values()} - {"", *titles[0].values()}
    common = {
        key: text for key, text in table.labels.items() if key.endswith(" name") or not _spans(text, later)
    }
    texts = _text_columns(table, len(groups))
    tables = []
    for number, group in enumerate(groups, 1):
        labels = common | titles[number - 1]
        column, label = next((pair for pair in reversed(group) if pair[1]), group[0])
        # Only the whole heading tells whether the hyphen of G'-20 is a minus sign.
        whole = column.name and re.search(r"\d", label)
        labels["column name"] = names[column.position] if whole else label
        columns = [
            *shared,
            *texts[number - 1],
            *(column if column.name else _named_from_context(column, table) for column, _ in group),
        ]
        part = ", ".join(filter(None, (table.part, f"column group {number}")))
        tables.append(replace(table, columns=tuple(columns), labels=labels, part=part))
    notes.append(Routine(f"Read {table.where} as {len(tables)} groups of columns, side by side."))
    if empty := [name for name in table.unfilled if not any(name in own.values() for own in titles)]:
        notes.append(f"Found nothing under {some(empty, 6)} in {table.where}.")
    return side_by_side(tables, table.part) or tables


def _group_titles(groups: list[list[tuple[Column, str]]], leading: list[Column]) -> list[dict[str, str]]:
    """Each group's titles, from the top down. One that was merged over several groups goes to them all."""
    titles: list[dict[str, str]] = []
    for group in groups:
        own = [
            " ".join(dict.fromkeys(column.titles[row] for column, _ in group if column.titles[row]))
            for row in range(len(group[0][0].titles))
        ]
        is_labelled = any(label or column.quantity in STATE_QUANTITIES for column, label in group)
        is_labelled |= any(column.quantity in STATE_QUANTITIES for column in leading)
        found = {}
        for row, title in enumerate(own):
            key = f"column title {row + 1}"
            # A title over the shared columns, such as "Temperature (°C)", names the others in its row.
            caption = " ".join(column.titles[row] for column in leading).strip()
            is_caption = identify(*split_unit(caption.rstrip(":= "))) in STATE_QUANTITIES or caption == "t"
            if title:
                found[key] = f"{caption} {title}" if is_caption else title
            elif not titles:
                found[key] = "" if is_caption else caption
            else:  # merged, if the group has a label further down and no new section has begun further up
                is_merged = (is_labelled or any(own[row:])) and not any(own[:row])
                found[key] = titles[-1][key] if is_merged else ""
        titles.append(found)
    return titles


def _spans(text: str, titles: set[str]) -> bool:
    return any(re.search(rf"(?<!\S){re.escape(title.split()[-1])}(?!\S)", text) for title in titles)


def _text_columns(table: Table, count: int) -> list[list[Column]]:
    """The columns of text for each group: its own if each has some, or else all."""
    texts = [column for column in table.columns if not column.is_numeric]
    size, rest = divmod(len(texts), count)
    are_leading = all(column.position < table.numeric[0].position for column in texts)
    if rest or not size or are_leading:
        return [texts] * count
    groups = [texts[start : start + size] for start in range(0, len(texts), size)]
    return [[own.named(first.heading) for own, first in zip(one, groups[0], strict=True)] for one in groups]


def _spread_names(columns: list[Column]) -> list[Column]:
    """A name that was merged over several columns, each with a title of its own, is given to all."""
    spread = columns[:1]
    for column in columns[1:]:
        above = next((title for title in reversed(column.titles) if identify(*split_unit(title))), "")
        if not column.heading and any(column.titles) and spread[-1].quantity not in ("", *X_QUANTITIES):
            column = column.named(spread[-1].heading, column.unit or spread[-1].unit)
        elif (
            above and not _unlabelled(column)[0].name and identify(*split_unit(above)) not in STATE_QUANTITIES
        ):
            column = column.named(f"{above} {column.heading}", column.unit)
        spread.append(column)
    return spread


def _is_side_by_side(repeated: list[tuple[Column, str]], shared: list[Column]) -> bool:
    responses = [(c, label) for c, label in repeated if c.quantity not in (*X_QUANTITIES, *STATE_QUANTITIES)]
    if not responses or len(repeated) < len(shared):
        return False
    if repeated[0][0].quantity in X_QUANTITIES or repeated[0][0].key == "x" or not shared:
        # Two spellings of one quantity, such as G' and E', are not two curves.
        return len({(c.key, c.name.casefold()) for c, _ in responses}) < len(responses) or not shared
    if [label for _, label in responses] in (["1", "2"], ["1", "2", "3"]) and responses[0][0].name:
        return False  # y1, y2 are channels
    if any(column.quantity in STATE_QUANTITIES and column.is_stepped for column in shared):
        return False
    return all(label for _, label in responses) or len({c.name for c, _ in responses}) <= len(responses) / 2


def _group(repeated: list[tuple[Column, str]]) -> list[list[tuple[Column, str]]]:
    """Columns belong together by their label; without labels, by their place in the repeating pattern."""
    groups: dict[object, list[tuple[Column, str]]] = defaultdict(list)
    labels = [label or "".join(column.titles) for column, label in repeated]
    kinds = [column.key for column, _ in repeated]
    sizes = set(Counter(labels).values())
    by_label = all(labels) and len(set(zip(kinds, labels, strict=True))) == len(kinds)
    by_label = by_label and (sizes != {1} or len(set(kinds)) == 1)
    interleaved = kinds[0] != kinds[1]
    seen: Counter[str] = Counter()
    for pair, kind, label in zip(repeated, kinds, labels, strict=True):
        seen[kind] += 1
        groups[label if by_label else seen[kinds[0] if interleaved else kind]].append(pair)
    return list(groups.values())


def _named_from_context(column: Column, table: Table) -> Column:
    """In a matrix the headings are states, and the quantity is named by a title, the sheet or the file."""
    texts = [
        text for key, text in table.labels.items() if not key.endswith(LINE) or is_familiar(key[: -len(LINE)])
    ]
    for text in reversed(texts):
        for heading in (text, *re.split(r"[\s_]", text)):
            named = column.named(heading, column.unit)
            is_response = named.quantity not in ("", "index", *X_QUANTITIES, *STATE_QUANTITIES)
            if is_response and (heading == text or len(heading) > 1):
                return named
    return column.named("y", column.unit)
