"""Tabs whose panels are built when first opened, and follow the Workspace only while in sight."""

from collections.abc import Callable, Mapping

import ipywidgets as widgets

from .panel import busy, panels_in


class LazyTabs(widgets.Tab):
    selected_index: int

    def __init__(self, builders: Mapping[str, Callable[[], widgets.Widget]]) -> None:
        pages = [
            widgets.VBox().add_class(f"mcw-page-{title.lower().replace(' ', '-')}") for title in builders
        ]
        super().__init__(pages, titles=tuple(builders))
        self._builders = list(builders.values())
        self.add_class("mcw-tabs")
        self.observe(self._on_choice, "selected_index")
        self._wake()

    def offer(self, title: str, offered: bool) -> None:
        """Show or hide a tab. The stylesheet does it: a Tab mixes up titles when its children change."""
        index = self.titles.index(title)
        (self.remove_class if offered else self.add_class)(f"mcw-without-tab-{index + 1}")
        if not offered and self.selected_index == index:
            self.selected_index = 0

    def _on_choice(self, _: object) -> None:
        with busy(self):
            self._wake()

    def _wake(self) -> None:
        for index, page in enumerate(self.children):
            if index == self.selected_index and not page.children:
                page.children = [self._builders[index]()]
            for panel in panels_in(page):
                panel.follow(index == self.selected_index)
