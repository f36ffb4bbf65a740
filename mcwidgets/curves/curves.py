"""Measurements: one curve per state and channel, and which of their points are used."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from numbers import Number
from typing import Any, get_args

import numpy as np
import pandas as pd

from mcwidgets.checks import check_keywords, check_text, check_type, is_among, refusal
from mcwidgets.choices import Deformation, Scale, XKind
from mcwidgets.errors import DataError, assumed

from .columns import (
    State,
    column,
    index_states,
    numbers,
    per_state,
    scales_by_channel,
    stack_arrays,
    state_offsets,
    with_plain_numbers,
)
from .meaning import settled, settled_deformation, stated
from .printing import Printable
from .quantities import GIVEN, X_KINDS, Quantity
from .specimens import Specimens, specimen_text
from .typed import as_number, as_typed

Range = tuple[float | None, float | None]
_REPEAT = "number of the array at its state"
_ON_X = "which sets the sign of aT; x_kind= overrides it."


@dataclass(frozen=True, eq=False, repr=False)
class Curves(Printable):
    """Measurements: one curve for each state and channel.

    Make them with `mcwidgets.read`, `from_frame` or `from_arrays`. A *state* is what differs between the
    curves, such as a temperature. *Channels* are responses that share their shifts, such as G′ and G″. Curves
    never change, and never share memory with your data: `exclude` and the like return a copy.

    Attributes
    ----------
    name : str
        The sample's name, which may be empty.
    all_states : tuple
        The states, with the excluded ones.
    all_channels : tuple of str
        The channels, with the excluded ones.
    state_quantity : Quantity
        The name, unit and kind of the state.
    x_quantity : Quantity
        The same for x.
    y_quantities : tuple of Quantity
        The same for each of `all_channels`.
    x_kind : str
        "frequency", "rate", "time" or "other". It sets the sign of `log10_aT`.
    x_scale : str
        "log" or "linear".
    y_scale : str or dict
        The same, or a dict by channel where they differ.
    deformation : str or None
        "shear", "tension", or None if that is not known. Bending and compression count as tension.
    deformation_source : str
        How that is known: "given", "read", "assumed" or "unknown".
    source_notes : tuple of str
        The guesses that were made in reading the data.
    x : numpy.ndarray
        The x of every point. This and the following arrays have one entry for each point and channel.
    y : numpy.ndarray
        The y of every point.
    state_index : numpy.ndarray
        Each point's position in `all_states`.
    channel_index : numpy.ndarray
        Each point's position in `all_channels`.
    excluded : numpy.ndarray
        Whether each point was excluded.
    state_offset : numpy.ndarray or None
        On a ramp, each point's own state less its curve's; otherwise None.
    known_specimens : Specimens or None
        As `specimens`, or None if they were not given.

    Examples
    --------
    >>> curves = mc.datasets.melt().curves
    >>> curves
    <Curves: G′ (Pa), G″ (Pa) against ω (rad/s); 7 states, 120 °C to 210 °C; 224 of 224 points used>
    >>> curves.channels
    ('G′ (Pa)', 'G″ (Pa)')
    """

    all_states: tuple[State, ...]
    all_channels: tuple[str, ...]
    state_index: np.ndarray
    channel_index: np.ndarray
    x: np.ndarray
    y: np.ndarray
    excluded: np.ndarray
    state_quantity: Quantity
    x_quantity: Quantity
    y_quantities: tuple[Quantity, ...]
    x_kind: str
    x_scale: str
    y_scale: str | Mapping[str, str]
    source_notes: tuple[str, ...] = ()
    state_offset: np.ndarray | None = None
    known_specimens: Specimens | None = None
    deformation: str | None = None
    deformation_source: str | None = None
    name: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(
            self, "y_scale", scales_by_channel(self.y_scale, self.all_channels, self.y_quantities)
        )
        for name, value, choices in (
            ("x_kind", self.x_kind, X_KINDS),
            ("x_scale", self.x_scale, get_args(Scale)),
            *(("y_scale", scale, get_args(Scale)) for scale in self.y_scales),
        ):
            if not is_among(value, choices):
                raise DataError(f"{name}={value!r} is not known. Use one of: {', '.join(choices)}.")
        for array in (self.state_index, self.channel_index, self.x, self.y, self.excluded, self.state_offset):
            if array is not None:
                array.flags.writeable = False
        if not isinstance(self.name, str):
            raise DataError(f"name={self.name!r} cannot be used. Give the sample's name as text.")
        state, x, ys = settled(self.state_quantity, self.x_quantity, self.y_quantities, self.x_kind)
        deformation, source = settled_deformation(self.deformation, self.deformation_source, x, ys)
        # Set past the frozen dataclass's guard.
        vars(self).update(state_quantity=state, x_quantity=x, y_quantities=ys)
        vars(self).update(deformation=deformation, deformation_source=source)

    @classmethod
    def from_frame(
        cls,
        frame: pd.DataFrame,
        state: Hashable,
        x: Hashable,
        y: Hashable | Sequence[Hashable],
        *,
        x_kind: XKind | None = None,
        x_scale: Scale = "log",
        y_scale: Scale | Mapping[Any, Scale] = "log",
        units: Mapping[Any, str] | None = None,
        notes: Sequence[str] = (),
        point_state: Hashable | None = None,
        specimen: Hashable | None = None,
        kinds: Mapping[Any, str | None] | None = None,
        deformation: Deformation | None = None,
        name: str | None = None,
    ) -> "Curves":
        """Make curves from a long table, with one row for each point.

        Parameters
        ----------
        frame
            The table. Rows at one state form one curve. Columns may hold quantities of pint.
        state
            The column of the states: numbers, or text. An ordered `Categorical` keeps its order.
        x
            The column of x.
        y
            The column of y, or a list of channels that share their shifts.
        x_kind
            "frequency", "rate", "time" or "other". It sets the sign of `log10_aT`, and by default follows
            from the kind of x.
        x_scale, y_scale
            "log" or "linear". A linear axis takes zero and negative values, and a shift stretches it about
            zero. `y_scale` may be a dict by channel.
        units
            A dict from a column to its unit, which is otherwise read from a heading such as `T (°C)`.
        notes
            Sentences to carry along in `notes`.
        point_state
            The column with each point's own state, for sweeps on a heating ramp. The joint method then shifts
            each point for its own.
        specimen
            The column that tells the specimens at one state apart; by default the order of the rows does. One
            label at two states counts as two specimens.
        kinds
            A dict from a column to what it measures, such as "stress", where its heading does not say.
        deformation
            "shear" or "tension". By default the channels' names tell.
        name
            The sample's name.

        Returns
        -------
        Curves
            The measurements. Its `notes` list what was guessed or set aside.

        Examples
        --------
        >>> import pandas as pd
        >>> frame = pd.DataFrame(
        ...     {"T (°C)": [20] * 3 + [40] * 3, "t (s)": [1, 10, 100] * 2, "E (MPa)": [9, 7, 5, 7, 5, 4]}
        ... )
        >>> mc.Curves.from_frame(frame, state="T (°C)", x="t (s)", y="E (MPa)")
        <Curves: E (MPa) against t (s); 2 states, 20 °C to 40 °C; 6 of 6 points used>
        """
        if not isinstance(frame, pd.DataFrame) or frame.empty:
            raise DataError("There is no data. Give a pandas DataFrame with one row per point.")
        channels = list(y) if isinstance(y, list | tuple | pd.Index) else [y]
        named_columns = {"state": state, "x": x, "point_state": point_state, "specimen": specimen}
        for argument, heading in (*named_columns.items(), *(("y", each) for each in channels)):
            check_type(argument, heading, Hashable, "the name of a column")
        check_type("units", units, Mapping | None, "a dict from a column to its unit")
        check_type("notes", notes, Iterable, "a list of sentences")
        check_text(f"one of: {', '.join(X_KINDS)}", x_kind=x_kind)
        if not channels or len({state, x, *channels}) != len(channels) + 2:
            raise DataError(f"state={state!r}, x={x!r} and y={y!r} must each name a different column.")
        if specimen is not None and specimen in (state, x, *channels):
            raise DataError(f"specimen={specimen!r} is in use as the state, x or y. Name another column.")
        frame, quantities = with_plain_numbers(frame, state, [x, *channels], units)
        states, codes = index_states(column(frame, state))
        if not states:
            raise DataError(f"Column {state!r} is empty. Name the column that holds each point's state.")
        x_values, y_values = numbers(frame, x), np.stack([numbers(frame, name) for name in channels])
        named = [(str(heading), quantity) for heading, quantity in quantities.items()]
        state_quantity, x_quantity, *y_quantities = stated(named, kinds, None)
        notes = [notes] if isinstance(notes, str) else list(notes)
        if strays := [key for key in units or () if key not in frame.columns]:
            notes.append(
                f"units= names {strays[0]!r}, which is not a column. Use the column's whole heading."
            )
            assumed(notes[-1])
        if x_kind is not None and x_quantity.kind is None:
            x_quantity = replace(x_quantity, source=GIVEN)
        if x_kind is None and x_quantity.source != GIVEN:
            notes.append(note_on_x(str(x), x_quantity.physics.x_kind))
        if stateless := int((codes < 0).sum()):
            notes.append(f"Set aside {stateless} row(s) without a {state}.")
        rows = np.tile(np.flatnonzero(codes >= 0), len(channels))
        channel_index = np.repeat(np.arange(len(channels)), len(rows) // len(channels))
        order = np.argsort(codes[rows], kind="stable")
        rows, channel_index = rows[order], channel_index[order]
        return cls(
            all_states=states,
            all_channels=tuple(str(name) for name in channels),
            state_index=codes[rows],
            channel_index=channel_index,
            x=x_values[rows],
            y=y_values[channel_index, rows],
            excluded=np.zeros(len(rows), dtype=bool),
            state_quantity=state_quantity,
            x_quantity=x_quantity,
            y_quantities=tuple(y_quantities),
            x_kind=x_quantity.physics.x_kind if x_kind is None else x_kind,
            x_scale=x_scale,
            y_scale=y_scale,
            source_notes=tuple(notes),
            state_offset=None
            if point_state is None
            else state_offsets(frame, point_state, states, codes)[rows],
            known_specimens=None if specimen is None else Specimens.from_cells(column(frame, specimen), rows),
            deformation=deformation,
            name="" if name is None else name,
        )

    @classmethod
    def from_arrays(
        cls,
        states: Sequence[State] | np.ndarray,
        xs: Sequence[Any] | Mapping[Any, Any] | np.ndarray,
        ys: Sequence[Any] | Mapping[Any, Any] | np.ndarray,
        *,
        state: str = "state",
        x: str = "x",
        y: str | Sequence[str] = "y",
        **same: Any,
    ) -> "Curves":
        """Make curves from one x array and one y array for each state.

        Parameters
        ----------
        states
            The states: numbers, text, or text with a unit ("140 °C"). Arrays with the same state are
            specimens.
        xs, ys
            The arrays, in a list or in a dict by state. For several channels, each y is a dict of arrays, or
            an array with a column for each. Masked points are not used. Quantities of pint are converted to
            the unit in the name, or else to the first one's.
        state, x, y
            The names, with their units: "T (°C)". `y` is a list for several channels.
        **same
            Other arguments of `from_frame`, such as `x_kind`, `y_scale` or `kinds`.

        Returns
        -------
        Curves
            The measurements.

        Examples
        --------
        >>> times, moduli = [[1, 10, 100]] * 2, [[9, 7, 5], [7, 5, 4]]
        >>> mc.Curves.from_arrays([20, 40], times, moduli, state="T (°C)", x="t (s)", y="E (MPa)")
        <Curves: E (MPa) against t (s); 2 states, 20 °C to 40 °C; 6 of 6 points used>
        """
        check_keywords("from_arrays", same, list(cls.from_frame.__kwdefaults__ or ()))
        check_type("states", states, Iterable, "a list with one state for each array")
        check_type("units", same.get("units"), Mapping | None, "a dict from a name to its unit")
        for argument, name, kinds in (("state", state, Hashable), ("x", x, str), ("y", y, Iterable)):
            check_type(argument, name, kinds, 'a name, such as "time (s)"')
        given, units = list(states), dict(same.pop("units", None) or {})
        x_arrays, y_arrays = per_state(given, xs, "xs"), per_state(given, ys, "ys")
        names = [state, x, *([y] if isinstance(y, str) else y)]
        frame = stack_arrays(given, x_arrays, y_arrays, names, units)
        keys = [as_typed(one) for one in given]
        channels, repeat = list(frame.columns[2:]), pd.Series(keys).groupby(keys).cumcount()
        same["units"] = units
        if not repeat.any():
            return cls.from_frame(frame, state, x, channels, **same)
        frame[_REPEAT] = np.repeat(repeat.to_numpy() + 1, [np.size(each) for each in x_arrays])
        return cls.from_frame(frame, state, x, channels, specimen=_REPEAT, **same).unnamed()

    def describe(self) -> pd.DataFrame:
        """Show what the state, x and each channel are taken to be. `with_kinds` corrects it.

        Returns
        -------
        pandas.DataFrame
            `role, name, unit, kind, source`. The source is "given" by you; "read" from a name, a unit or a
            header; "assumed", in which case a result that rests on it warns; or "unknown".

        Examples
        --------
        >>> mc.datasets.melt().curves.describe()["kind"].tolist()
        ['temperature', 'angular frequency', 'storage modulus', 'loss modulus']
        """
        quantities = [self.state_quantity, self.x_quantity, *self.y_quantities]
        roles = ["state", "x", *["y"] * len(self.y_quantities)]
        rows = [{"role": role, **asdict(one)} for role, one in zip(roles, quantities, strict=True)]
        return pd.DataFrame(rows, dtype=object)

    def with_kinds(
        self,
        kinds: Mapping[Any, str | None] | None = None,
        units: Mapping[Any, str] | None = None,
        deformation: Deformation | None = None,
    ) -> "Curves":
        """Correct what was measured.

        Parameters
        ----------
        kinds
            A dict from a quantity to its kind, such as "stress". A key is a name from `describe`, a channel,
            "state" or "x". A kind of None means none of the known ones, which
            `mcwidgets.curves.kinds.kinds_for` lists for "state", "x" and "y".
        units
            A dict from the same keys to a unit. It only replaces the label: no number is converted.
        deformation
            "shear" or "tension".

        Returns
        -------
        Curves
            A corrected copy.

        Examples
        --------
        >>> curves = mc.Curves.from_arrays([20, 40], [[1, 10, 100]] * 2, [[9, 7, 5], [7, 5, 4]])
        >>> stress = curves.with_kinds({"y": "stress"}, units={"y": "MPa"}).y_quantities[0]
        >>> stress.label, stress.kind
        ('y (MPa)', 'stress')
        """
        check_text('"shear" or "tension"', deformation=deformation)
        quantities = [self.state_quantity, self.x_quantity, *self.y_quantities]
        headings = [self.state_quantity.label, self.x_quantity.label, *self.all_channels]
        state, x, *ys = stated(list(zip(headings, quantities, strict=True)), kinds, units)
        x_kind = self.x_kind if x is self.x_quantity else x.physics.x_kind
        notes = self.source_notes
        if x is not self.x_quantity:  # the channels were read in the light of the old x
            notes = tuple(note for note in notes if not note.endswith(_ON_X))
            if (x_kind, x.unit) != (self.x_kind, self.x_quantity.unit):
                ys = [y if y.source == GIVEN else Quantity(y.name, y.unit) for y in ys]
        return replace(
            self,
            state_quantity=state,
            x_quantity=x,
            y_quantities=tuple(ys),
            x_kind=x_kind,
            source_notes=notes,
            deformation=deformation or self.deformation,
            deformation_source=GIVEN if deformation else self.deformation_source,
        )

    def unnamed(self) -> "Curves":
        """Drop the `specimen` column from `to_frame`.

        Returns
        -------
        Curves
            A copy whose specimens are still known apart.
        """
        return replace(self, known_specimens=replace(self.specimens, named=False))

    def only(self, points: np.ndarray) -> "Curves":
        """Keep just some points. Unlike excluded ones, the others are gone.

        Parameters
        ----------
        points
            A mask over `x`, or positions in it.

        Returns
        -------
        Curves
            A copy with these points.
        """
        try:
            is_selection = self.x[points].ndim == 1
        except IndexError:
            is_selection = False
        if not is_selection:
            raise refusal("points", points, f"a mask over the {len(self.x)} points, or their positions")
        names = ("state_index", "channel_index", "x", "y", "excluded", "state_offset")
        arrays = {name: own[points] for name in names if (own := getattr(self, name)) is not None}
        known = self.known_specimens
        return replace(self, known_specimens=known and replace(known, index=known.index[points]), **arrays)

    @cached_property
    def specimens(self) -> Specimens:
        """The specimens' `labels`, and each point's `index` into them.

        Unless they were given, the order of the points tells them apart.
        """
        trace = self.state_index * len(self.all_channels) + self.channel_index
        return self.known_specimens or Specimens.from_order(trace, self.x)

    def specimens_at(self, state: State) -> tuple[State, ...]:
        """The specimens at a state, excluded or not.

        Parameters
        ----------
        state
            A measured state.

        Returns
        -------
        tuple
            Their labels.
        """
        own = self.state_index == self.all_states.index(known_state(self, state))
        return tuple(self.specimens.labels[index] for index in np.unique(self.specimens.index[own]))

    @cached_property
    def states(self) -> tuple[State, ...]:
        """The states that are not wholly excluded. Numbers ascend; text keeps its order."""
        return tuple(self.all_states[i] for i in np.unique(self.state_index[self._kept]))

    @cached_property
    def channels(self) -> tuple[str, ...]:
        """The channels that are not wholly excluded."""
        return tuple(self.all_channels[i] for i in np.unique(self.channel_index[self._kept]))

    @property
    def channel_quantities(self) -> tuple[Quantity, ...]:
        """The quantity of each of `channels`."""
        return tuple(self.y_quantities[self.all_channels.index(name)] for name in self.channels)

    @property
    def y_scales(self) -> tuple[str, ...]:
        """The scale of each of `all_channels`."""
        return tuple(self.scale_of(name) for name in self.all_channels)

    def scale_of(self, channel: str) -> str:
        """The scale of a channel's y.

        Parameters
        ----------
        channel
            One of `all_channels`.

        Returns
        -------
        str
            "log" or "linear".
        """
        self._channel_position(channel)
        return self.y_scale[channel] if isinstance(self.y_scale, Mapping) else self.y_scale

    @cached_property
    def _kept(self) -> np.ndarray:
        return ~self.excluded

    @cached_property
    def usable(self) -> np.ndarray:
        """Which points can stand on these axes, excluded or not."""
        usable = np.isfinite(self.x) & np.isfinite(self.y)
        linear_y = (np.array(self.y_scales) == "linear")[self.channel_index]
        usable &= ((self.x > 0) | (self.x_scale == "linear")) & ((self.y > 0) | linear_y)
        usable.flags.writeable = False
        return usable

    @property
    def used(self) -> np.ndarray:
        """Which points a fit uses."""
        return self.usable & ~self.excluded

    @property
    def notes(self) -> list[str]:
        """Every guess made and every point set aside."""
        finite = np.isfinite(self.x) & np.isfinite(self.y)
        notes = list(self.source_notes)
        for points, reason in (
            (~finite, "missing (NaN) or not finite"),
            (finite & ~self.usable, "not positive, on a log axis"),
            (self.excluded, "excluded"),
        ):
            if points.any():
                counts = np.bincount(self.state_index[points])
                where = ", ".join(
                    f"{n} at {self.label(self.all_states[i])}" for i, n in enumerate(counts) if n
                )
                touched = np.unique(self.channel_index[points])
                only = f" All are of {self.all_channels[touched[0]]}." * (
                    len(touched) == 1 < len(self.all_channels)
                )
                notes.append(f"Set aside {points.sum()} point(s) that are {reason}: {where}.{only}")
        return notes

    def to_frame(self) -> pd.DataFrame:
        """Every point, as given.

        Returns
        -------
        pandas.DataFrame
            `state, channel, x, y, used`, and `specimen` where that was named. A point that is NaN, excluded,
            or not positive on a log axis stays, with `used` false.
        """
        specimens = self.known_specimens
        named = (
            {"specimen": np.array(specimens.labels)[specimens.index]} if specimens and specimens.named else {}
        )
        return pd.DataFrame(
            {
                "state": np.array(self.all_states)[self.state_index],
                "channel": np.array(self.all_channels)[self.channel_index],
                "x": self.x.copy(),
                "y": self.y.copy(),
                "used": self.used,
                **named,
            }
        )

    def exclude(
        self,
        state: State | None,
        x_range: Range | None = None,
        channel: str | None = None,
        *,
        y_range: Range | None = None,
        specimen: State | None = None,
    ) -> "Curves":
        """Leave out a curve, or part of one. The points that match all the arguments are left out.

        Parameters
        ----------
        state
            A measured state, or None for every state.
        x_range
            The range (low, high) of x, with its ends. None leaves an end open.
        channel
            One channel; by default all.
        y_range
            The range (low, high) of y.
        specimen
            A label from `specimens_at`.

        Returns
        -------
        Curves
            A copy in which these points are kept, but not used.

        Examples
        --------
        >>> curves = mc.datasets.melt().curves
        >>> len(curves.states), len(curves.exclude(210).states)
        (7, 6)
        >>> slow = curves.exclude(None, x_range=(50, None))  # all points from 50 rad/s up
        >>> print(slow.x[slow.used].max() < 50)
        True
        """
        return replace(
            self, excluded=self.excluded | self._select(state, x_range, channel, y_range, specimen)
        )

    def include(
        self,
        state: State | None = None,
        x_range: Range | None = None,
        channel: str | None = None,
        *,
        y_range: Range | None = None,
        specimen: State | None = None,
    ) -> "Curves":
        """Bring excluded points back; with no argument, all of them.

        Parameters
        ----------
        state, x_range, channel, y_range, specimen
            As for `exclude`.

        Returns
        -------
        Curves
            A copy in which these points are used again.
        """
        return replace(
            self, excluded=self.excluded & ~self._select(state, x_range, channel, y_range, specimen)
        )

    def find_state(self, state: Any) -> State | None:
        """The measured state that a value means, allowing for rounding.

        Parameters
        ----------
        state
            A number, or text, which may have a unit: "140 °C".

        Returns
        -------
        float or str or None
            One of `all_states`, or None if there is no such curve.
        """
        if isinstance(self.all_states[0], str):
            return str(state) if str(state) in self.all_states else None
        if (number := as_number(state, self.state_quantity.unit)) is None:
            return None
        nearest = min(self.all_states, key=lambda known: abs(float(known) - number))
        return nearest if math.isclose(float(nearest), number, rel_tol=1e-9) else None

    @property
    def state_noun(self) -> str:
        """What a sentence calls a state, which is "temperature", "pressure", "concentration" or "state"."""
        kind = self.state_quantity.kind
        return kind if kind in ("temperature", "pressure", "concentration") else "state"

    def label(self, state: State) -> str:
        """A state as people write it.

        Parameters
        ----------
        state
            Any state.

        Returns
        -------
        str
            Text such as "100.6 °C".
        """
        try:
            text = state if isinstance(state, str) else f"{state:.10g}"
        except TypeError:
            raise refusal("state", state, "a number or text") from None
        return f"{text} {self.state_quantity.unit}".strip()

    def _channel_position(self, channel: str) -> int:
        if not is_among(channel, self.all_channels):
            raise DataError(f"There is no channel {channel!r}. Use one of: {', '.join(self.all_channels)}.")
        return self.all_channels.index(channel)

    def _select(
        self,
        state: State | None,
        x_range: Range | None,
        channel: str | None,
        y_range: Range | None,
        specimen: State | None,
    ) -> np.ndarray:
        chosen = np.ones(len(self.x), dtype=bool)
        if state is not None:
            chosen &= self.state_index == self.all_states.index(known_state(self, state))
        if channel is not None:
            chosen &= self.channel_index == self._channel_position(channel)
        if specimen is not None:
            check_type("specimen", specimen, str | Number, "a label from specimens_at")
            present = np.unique(self.specimens.index[chosen])
            if (found := self.specimens.find(specimen)) not in present:
                known = ", ".join(specimen_text(self.specimens.labels[index]) for index in present)
                raise DataError(f"There is no specimen {specimen!r} there. Use one of: {known}.")
            chosen &= self.specimens.index == found
        for name, values, limits in (("x_range", self.x, x_range), ("y_range", self.y, y_range)):
            if limits is not None:
                low, high = _limits(name, limits)
                chosen &= (values >= low) & (values <= high)
        return chosen

    def __repr__(self) -> str:
        span = f", {self.label(self.states[0])} to {self.label(self.states[-1])}" if self.states else ""
        return (
            f"<Curves: {', '.join(self.channels)} against {self.x_quantity.label}; "
            f"{len(self.states)} states{span}; {self.used.sum()} of {len(self.x)} points used>"
        )


def note_on_x(name: str, x_kind: str) -> str:
    return f"Took {name} to be of kind {x_kind!r}, {_ON_X}"


def known_state(curves: Curves, state: Any) -> State:
    """The measured state that `state` means; anything else is an error."""
    if (found := curves.find_state(state)) is None:
        known = ", ".join(curves.label(known) for known in curves.all_states)
        raise DataError(f"There is no curve at {state!r}. Use one of: {known}.")
    return found


def _limits(name: str, limits: Range) -> list[float]:
    try:
        low, high = limits
        return sorted((-math.inf if low is None else float(low), math.inf if high is None else float(high)))
    except (TypeError, ValueError):
        raise DataError(
            f"{name}={limits!r} is not a range. Give (low, high); None leaves an end open."
        ) from None
