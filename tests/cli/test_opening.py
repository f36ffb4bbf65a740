import os
import socket

from mcwidgets.cli.opening import is_our_own


def test_only_a_connection_of_the_same_user_may_use_the_ticket(monkeypatch, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server, socket.create_connection(server.getsockname()):
        connection, _ = server.accept()
        with connection:
            assert is_our_own(connection)
            if os.path.exists("/proc/net/tcp"):
                assert not is_our_own(connection, tables=tmp_path)
                another = os.getuid() + 1
                monkeypatch.setattr(os, "getuid", lambda: another)
                assert not is_our_own(connection)
