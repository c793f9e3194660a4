"""The command group, and the exit status for each way that a command can end."""

from typing import Any

import click

from bicrest.cli.search import search
from bicrest.model.errors import InputError


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(2)
        except KeyboardInterrupt:
            ctx.exit(130)


@click.group("bicrest", cls=_Commands, commands=[search])
@click.version_option(package_name="bicrest", message="bicrest %(version)s")
def main() -> None:
    """Find the most influential communities of a bipartite graph."""
