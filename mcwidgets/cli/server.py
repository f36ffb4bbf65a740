"""Voila, set up for a computer that has other users."""

import os
import secrets
import threading
import webbrowser
from pathlib import Path
from typing import Any

from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from traitlets.config import Config
from voila.app import Voila

from .access import ChannelsHandler, PageHandler
from .opening import TicketHandler

_IDLE_SECONDS = 300  # after which the kernel of a closed page is shut down
_LONGEST_SOCKET_PATH = 100  # bytes; macOS allows 103, and the channel's number is still to be added


def run(notebook: Path, port: int | None, browser: bool, private: bool) -> None:
    """Serves the notebooks in this one's folder as `access` allows, until interrupted."""
    config = Config()
    config.MappingKernelManager.cull_idle_timeout = _IDLE_SECONDS
    config.MappingKernelManager.cull_interval = 60
    config.VoilaConfiguration.multi_kernel_manager_class = _Kernels
    config.VoilaConfiguration.allow_template_override = "NO"  # a template is code
    config.VoilaConfiguration.file_allowlist = []
    config.Voila.config_file_paths = []  # or a voila.py in the current folder is run
    config.Voila.ip, config.Voila.open_browser = "127.0.0.1", browser
    if port:
        config.Voila.port, config.Voila.port_retries = port, 0
    config.Voila.tornado_settings = {
        # Refusing other Host headers keeps web pages from reaching this one through their own DNS.
        "allow_remote_access": False,
        "owner_token": secrets.token_hex(24),
        "private": private,
    }
    app = Server.instance(config=config)
    app.initialize([str(notebook)])
    app.start()


class Server(Voila):
    @property
    def display_url(self) -> str:
        return f"{self.connection_url}?token={self.tornado_settings['owner_token']}"

    def init_handlers(self) -> list[tuple[Any, ...]]:
        ours = {handler.__base__: handler for handler in (PageHandler, ChannelsHandler)}
        voilas = [(route, ours.get(kind, kind), *rest) for route, kind, *rest in super().init_handlers()]
        return [(r"/open/(\w+)", TicketHandler), *voilas]

    def launch_browser(self) -> None:
        self.app.settings["ticket"] = ticket = secrets.token_hex(24)
        address = f"{self.connection_url}open/{ticket}"
        threading.Thread(target=webbrowser.open_new_tab, args=[address], daemon=True).start()


class _Kernels(AsyncMappingKernelManager):
    """Kernels that other users can neither name nor overhear."""

    def pre_start_kernel(self, kernel_name: str | None, kwargs: Any) -> tuple[Any, str, str]:
        manager, kernel_name, kernel_id = super().pre_start_kernel(kernel_name, kwargs)
        # The usual name would show in the list of processes the kernel's id, which is enough to end it.
        stem = os.path.join(self.connection_dir, secrets.token_hex(6))
        manager.connection_file = f"{stem}.json"
        # Over TCP, a kernel's output goes to anyone who connects.
        if os.name == "posix" and len(os.fsencode(stem)) <= _LONGEST_SOCKET_PATH:
            manager.transport, manager.ip, manager.cache_ports = "ipc", stem, False
        return manager, kernel_name, kernel_id
