"""What stands between the user and lost work."""

from collections.abc import Callable

import traitlets

from mcwidgets.widgets.parts.script import Script, static


class Guard(Script):
    """Under Voila it asks before a reload while `unsaved`. Once the kernel is gone it shows a banner, and
    disables the panel among whose children it is placed. The banner ends with `afterwards` under Voila, and
    then with `kept`.

    It calls `on_shown` whenever a page draws it, and there hides the output that has the class `still`.
    """

    _esm = static("link.js", "guard.js")
    unsaved = traitlets.Bool().tag(sync=True)
    afterwards = traitlets.Unicode("Reload the page to start again.").tag(sync=True)
    kept = traitlets.Unicode().tag(sync=True)
    still = traitlets.Unicode().tag(sync=True)

    def __init__(self, on_shown: Callable[[], None] = lambda: None) -> None:
        super().__init__(lambda _: on_shown())
        self.add_class("mcw-guard")
