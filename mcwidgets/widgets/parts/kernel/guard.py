"""What stands between the user and lost work."""

import traitlets

from mcwidgets.widgets.parts.script import Script, static


class Guard(Script):
    """Under Voila it asks before a reload while `unsaved`. Once the kernel is gone it shows a banner, which
    ends with `afterwards`, and disables the panel among whose children it is placed.
    """

    _esm = static("link.js", "guard.js")
    unsaved = traitlets.Bool().tag(sync=True)
    afterwards = traitlets.Unicode("Reload the page to start again.").tag(sync=True)

    def __init__(self) -> None:
        super().__init__(lambda _: None)
        self.add_class("mcw-guard")
