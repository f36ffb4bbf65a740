"""Whether the user has chosen where a run should start."""

from mcwidgets.running.study import Study

from .snapshot import Snapshot, same_values


def placed_by_hand(now: Snapshot, study: Study) -> bool:
    """Whether a free value was moved since the last fit, or that fit was itself refined from such values.

    A search would then throw the user's choice away. A locked value does not count, as a search keeps it.
    """
    if now.fit is not None and now.recipe is not None and now.recipe.initial is not None:
        return True
    start = study.start_values()
    fitted = {} if now.fit is None else now.fit.values
    return not all(
        any(
            same_values({key: now.values[key]}, {key: old})
            for old in (start[key], fitted.get(key, start[key]))
        )
        for key in study.keys
        if key not in now.locked
    )
