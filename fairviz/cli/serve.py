"""`fairviz serve`: the dashboard."""

import os
import re
import socket
import threading
import time
import webbrowser
from contextlib import suppress
from importlib.metadata import distribution

import click

from fairviz.errors import FairvizError
from fairviz.resources import ROOT
from fairviz.run.execution.worker import Worker

_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_EVERY_INTERFACE = ("0.0.0.0", "::")
_USUAL_PORTS = range(8501, 8601)


@click.command()
@click.option("--port", type=click.IntRange(1, 65535), help="Default: the first free from 8501.")
@click.option(
    "--address",
    default="127.0.0.1",
    show_default=True,
    help="Where to listen. fairviz has no login: whoever reaches it can use it.",
)
@click.option(
    "--allow-host",
    "hosts",
    metavar="NAME",
    multiple=True,
    help="A name by which visitors reach this server, such as that of a proxy. Repeatable.",
)
@click.option(
    "--base-path",
    metavar="PATH",
    default="",
    help="Serve the dashboard under this path, such as /fairviz, for a reverse proxy.",
)
@click.option("--no-browser", is_flag=True, help="Do not open a browser window.")
def serve(
    port: int | None, address: str, hosts: tuple[str, ...], no_browser: bool, base_path: str = ""
) -> None:
    """Open the dashboard."""
    base = _checked_path(base_path)
    port = _free_port(address, port)
    Worker.start_early()
    from fairviz.ui.keep import keep_minutes

    keep_minutes()  # a bad value is reported here, and not to the first visitor
    local = "127.0.0.1" if address in _EVERY_INTERFACE else address
    url = f"{_origin(local)}:{port}{base}"
    threading.Thread(target=_announce, args=(local, port, url, no_browser), daemon=True).start()

    # The `streamlit` command, wherever a release keeps it.
    streamlit = distribution("streamlit").entry_points["streamlit"].load()
    arguments = streamlit_arguments(address, port, hosts, base)
    with suppress(click.Abort):  # Ctrl-C is the usual way to stop, and no failure
        streamlit(["run", str(ROOT / "app.py"), *arguments], "streamlit", standalone_mode=False)


def streamlit_arguments(
    address: str, port: int, hosts: tuple[str, ...], base: str = ""
) -> list[str]:
    """Flags outrank every configuration file. The looks are in .streamlit/config.toml."""
    options = {
        "server.address": address,
        "server.port": port,
        "server.headless": "true",
        "server.showEmailPrompt": "false",
        "browser.gatherUsageStats": "false",
        "logger.hideWelcomeMessage": "true",  # printing it would look up the public address
        "global.developmentMode": "false",
    }
    if base:
        options["server.baseUrlPath"] = base.strip("/")
    # Without a list of names, a server on every interface has to accept any.
    names = [*_LOOPBACK, address, *map(_bare_name, hosts)]
    allowed = ["*"] if address in _EVERY_INTERFACE and not hosts else names
    return [
        *(f"--{name}={value}" for name, value in options.items()),
        *(f"--server.allowedHosts={host}" for host in allowed),
        # Behind a proxy that rewrites Host, only the socket's Origin has the visitor's name.
        *(f"--server.corsAllowedOrigins={_origin(_bare_name(host))}" for host in hosts),
    ]


def _origin(name: str) -> str:
    return f"http://[{name}]" if ":" in name else f"http://{name}"


def _bare_name(host: str) -> str:
    """Streamlit compares names alone, so an address pasted from a browser would match nobody."""
    name = host.split("://")[-1].partition("/")[0]
    if name.startswith("["):
        return name[1:].partition("]")[0]
    return name.partition(":")[0] if name.count(":") == 1 else name


def _checked_path(text: str) -> str:
    """With a slash before it and none after it, or else empty."""
    path = f"/{text.strip('/')}".rstrip("/")
    if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", path, re.ASCII):
        raise FairvizError(
            f"--base-path {text} is not a plain path. Give only what follows the host's name in "
            "the address, in letters, digits and hyphens, such as /fairviz."
        )
    return path


def _free_port(address: str, wanted: int | None) -> int:
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    problem = ""
    for port in _USUAL_PORTS if wanted is None else [wanted]:
        try:
            socket.create_server((address, port), family=family).close()
        except OSError as error:
            problem = os.strerror(code) if (code := error.errno or 0) > 0 else "no such host"
        else:
            return port
    raise FairvizError(
        f"Cannot listen on {address}, port {wanted or _USUAL_PORTS[0]}: {problem}. "
        "Choose another --port or --address."
    )


def _announce(host: str, port: int, url: str, no_browser: bool) -> None:
    for _ in range(600):
        try:
            socket.create_connection((host, port), timeout=1).close()
        except OSError:
            time.sleep(0.1)
            continue
        click.echo(f"fairviz is at {url} (Ctrl-C stops it)")
        if not no_browser:
            webbrowser.open(url)
        return
