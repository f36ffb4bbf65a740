"""Opens the owner's browser, without the token on a command line that every user can read.

A private file cannot carry it, since a sandboxed browser cannot read one. So the browser gets a ticket, which
is good once, and only for the user who started the app.
"""

import os
import secrets
import socket
import sys
from pathlib import Path

from tornado.web import RequestHandler

_REFUSAL = "This address has been used. Open the one that mcwidgets printed in the terminal.\n"


class TicketHandler(RequestHandler):
    """Sends the first of the owner's requests that has the ticket on to the address with the token."""

    def get(self, ticket: str) -> None:
        self.set_header("Cache-Control", "no-store")
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        valid = self.settings.get("ticket")
        connection = self.request.connection.stream.socket  # type: ignore[union-attr]
        if valid and secrets.compare_digest(ticket.encode(), valid.encode()) and is_our_own(connection):
            del self.settings["ticket"]
            self.redirect(f"/?token={self.settings['owner_token']}")
        else:
            self.set_status(403)
            self.write(_REFUSAL)


def is_our_own(connection: socket.socket, tables: Path = Path("/proc/net")) -> bool:
    """Whether this user holds the other end. Only on Linux can others read the ticket, and so come first."""
    if sys.platform != "linux":
        return True
    ends = [_as_listed(*connection.getpeername()), _as_listed(*connection.getsockname())]
    for table in tables.glob("tcp*"):  # a browser may use a socket of IPv6, whose addresses end alike
        for row in table.read_text().splitlines()[1:]:
            _, local, remote, _, _, _, _, user, _, inode, *_ = row.split()
            if local.endswith(ends[0]) and remote.endswith(ends[1]) and inode != "0":
                return int(user) == os.getuid()
    return False


def _as_listed(address: str, port: int) -> str:
    return f"{int.from_bytes(socket.inet_aton(address), sys.byteorder):08X}:{port:04X}"
