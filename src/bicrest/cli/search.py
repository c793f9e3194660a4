"""`bicrest search`."""

import time
from dataclasses import replace
from typing import Any

import click

import bicrest
from bicrest.cli.inputs import input_options
from bicrest.cli.options import query_options
from bicrest.model.query import Query


@click.command()
@input_options
@query_options
@click.option("--format", "form", type=click.Choice(["json"]), default="json")
def search(source: Any, form: str, **options: Any) -> None:
    """Find the top-r influential communities."""
    Query.checked(**options)
    start = time.perf_counter()
    graph = source.load()
    load = round(time.perf_counter() - start, 4)
    result = bicrest.search(graph, **options)
    click.echo(replace(result, seconds=result.seconds._replace(load=load)).to_json())
    if result.status == "interrupted":
        raise KeyboardInterrupt
