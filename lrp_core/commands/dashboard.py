"""`lrp` with no command: start the dashboard."""

import errno
import os
import socket
import sys
import threading
from argparse import Namespace
from runpy import run_module

from lrp_core.io.resources import ROOT
from lrp_core.io.store import SAVING_THREAD
from lrp_core.model.errors import InputError
from lrp_core.solvers.jit.cache import is_compiled
from lrp_core.solvers.jit.warm_up import warm_up

_USUAL_PORTS = range(8501, 8551)


def run(options: Namespace) -> None:
    """Serve the dashboard until it is stopped."""
    port = _choose_port(options.host, options.port)
    if not is_compiled():
        print("Compiling the solver in the background. This happens once.", file=sys.stderr)
    if options.host not in ("localhost", "127.0.0.1", "::1"):
        print(
            "Anyone who can reach this address can use the dashboard: there is no login.",
            file=sys.stderr,
        )
    warm_up()
    flags = [f"--server.address={options.host}", f"--server.port={port}"]
    sys.argv = ["streamlit", "run", str(ROOT / "app.py"), *flags]
    try:
        run_module("streamlit", run_name="__main__")
    except SystemExit as ending:
        # A normal exit would wait for runs and for the compiler. Saves are atomic, so none is torn.
        for thread in threading.enumerate():
            if thread.name == SAVING_THREAD:
                thread.join(10)
        sys.stdout.flush()
        os._exit(ending.code if isinstance(ending.code, int) else 0)


def _choose_port(host: str, wanted: int | None) -> int:
    if wanted is not None and not 0 < wanted < 65536:
        raise InputError(f"--port must be from 1 to 65535, not {wanted}.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for port in _USUAL_PORTS if wanted is None else (wanted,):
        try:
            socket.create_server((host, port), family=family).close()
        except OSError as error:
            if error.errno not in (errno.EADDRINUSE, errno.EACCES):
                raise InputError(
                    f'Cannot serve on "{host}": it is not an address of this machine.'
                ) from None
        else:
            return port
    raise InputError(
        f"Port {wanted or _USUAL_PORTS[0]} is in use or not allowed. Choose another with --port."
    )
