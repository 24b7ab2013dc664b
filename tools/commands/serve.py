"""`hanauta serve`: the humming page and the HTTP API."""

from pathlib import Path

import click

from tools.terminal import complain, library_option


@click.command("serve")
@library_option
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    help="The address to listen on; 0.0.0.0 lets other machines in.",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="0 takes any free port.",
)
def command(library: Path, host: str, port: int) -> None:
    """Serve the humming page and its HTTP API.

    Until the library exists, the demo tunes are served in its place.
    """
    from tools.demo import ensure_demo_library
    from webui import create_app
    from webui.engine import engine_of
    from webui.server import is_local, listen, make_server, url_of

    with listen(host, port) as listener:
        demo = None
        if not library.exists() or (library.is_dir() and not any(library.iterdir())):
            complain(f"{library}: no library yet; serving the demo tunes until you `hanauta add`")
            demo = ensure_demo_library()
        app = create_app(library, demo=demo)
        server = make_server(app, listener)
        if not is_local(listener):
            complain(
                "anyone who can reach this port can play the library, "
                "and their browsers will offer the microphone only over HTTPS"
            )
        with engine_of(app).with_workers():
            click.echo(f"Open {url_of(listener)} and hum. Ctrl-C stops the server.")
            server.run()
