"""The `spreadlab` command. Data goes to standard output; notes and progress to standard error."""

import atexit
import gc
from typing import Annotated

import typer

from spreadlab import __version__
from spreadlab.cli.command_group import CommandGroup
from spreadlab.cli.interrupts import interruption
from spreadlab.commands.output import use_utf8

app = typer.Typer(
    cls=CommandGroup,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # specs are full of square brackets
)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        typer.echo(f"spreadlab {__version__}")
        raise typer.Exit


@app.callback()
def spreadlab(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Find the influential nodes of a network, and judge the methods that find them.

    To see it work, try `spreadlab compare karate`. `spreadlab COMMAND --help` explains a command.
    """


def main() -> None:
    use_utf8()
    interruption.watch()
    # Searching the libraries' objects for garbage, now and on exit, would only take time.
    gc.freeze()
    atexit.register(gc.freeze)
    # On Windows, sir[beta=0.2] would be expanded as a pattern for files.
    app(prog_name="spreadlab", windows_expand_args=False)
