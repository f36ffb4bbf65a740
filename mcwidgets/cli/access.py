"""What a request to the app may reach, with the token and without.

The token is never kept in a cookie: browsers send those to every port of 127.0.0.1, whoever listens there.
"""

import secrets
from typing import Any
from urllib.parse import urlencode

from tornado.httputil import HTTPServerRequest
from tornado.web import HTTPError
from voila.tornado.handler import TornadoVoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

OWNER, GUEST = "mcwidgets-owner", "mcwidgets-guest"  # each names a notebook and its kernel
_REFUSAL = "This app is private. Open the whole address that it printed in the terminal, with its token.\n"


class PageHandler(TornadoVoilaHandler):
    """Runs the owner's notebook for a request with the token; for any other, the guest's or none."""

    def initialize(self, **arguments: Any) -> None:
        super().initialize(**arguments)
        self._is_owner = _take_token(self.request, self.settings["owner_token"])
        self.notebook_path = f"{OWNER if self._is_owner else GUEST}.ipynb"
        self.page_config_hook = self._configure_page

    async def get(self, path: str | None = None) -> None:
        if self.settings["private"] and not self._is_owner:
            self.set_status(403)
            self.set_header("Content-Type", "text/plain; charset=utf-8")
            self.write(_REFUSAL)
            return
        self.set_header("Referrer-Policy", "strict-origin")  # the page's address holds the token
        self.xsrf_token  # noqa: B018  (sets the cookie that a closing page needs to shut its kernel down)
        await super().get(path)

    def _configure_page(self, config: dict[str, Any], **_: Any) -> dict[str, Any]:
        """The owner's page shows the token again when it connects to its kernel."""
        return config | (
            {"token": self.settings["owner_token"], "appendToken": "true"} if self._is_owner else {}
        )


class ChannelsHandler(VoilaKernelWebsocketHandler):
    """The only way to talk to a kernel. Without the token, it leads to guests' kernels alone."""

    def initialize(self) -> None:
        self._is_owner = _take_token(self.request, self.settings["owner_token"])

    async def get(self, kernel_id: str) -> None:
        if not self._is_owner and self.kernel_manager.get_kernel(kernel_id).kernel_name != GUEST:
            raise HTTPError(403)
        await super().get(kernel_id)


def _take_token(request: HTTPServerRequest, token: str) -> bool:
    """Whether the request has the token. It is removed, and so reaches no log and no kernel's environment."""
    given = request.query_arguments.pop("token", [b""])[-1]
    request.arguments.pop("token", None)
    request.query = urlencode(request.query_arguments, doseq=True)
    request.uri = f"{request.path}?{request.query}" if request.query else request.path
    return secrets.compare_digest(given, token.encode())
