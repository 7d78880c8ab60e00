"""`spreadlab compare`: the top spreaders, and which method finds them best."""

from pathlib import Path
from typing import Annotated

import typer

from spreadlab.base.feedback import collect_notes, discard_notes
from spreadlab.base.specs import parse_value
from spreadlab.cli.cell_notes import exit_if_failed
from spreadlab.cli.first_run import quick_first_run
from spreadlab.cli.report import report_afterwards
from spreadlab.commands import output
from spreadlab.commands.completion import method_names, metric_names, task_names
from spreadlab.commands.node_options import (
    NODES_HELP,
    Blocked,
    Budget,
    Candidates,
    Cost,
    Fixed,
    Sources,
    Value,
    terms_of,
)
from spreadlab.commands.options import (
    ExecutorOption,
    FormatOption,
    Model,
    OutOption,
    Rng,
    WorkersOption,
)
from spreadlab.commands.output import Format, tell
from spreadlab.evaluation.given import given_method
from spreadlab.experiment.comparison import Findings, run_comparison
from spreadlab.experiment.definition import PRECISION
from spreadlab.experiment.planning.given_files import scores_named
from spreadlab.graph.core import Graph
from spreadlab.interfaces import Method
from spreadlab.report.answer.contents import Answer
from spreadlab.report.answer.screen import HEIGHT, Comparison, in_full, one_screen, save_tables


def compare(
    graph: Graph,
    specs: Annotated[
        list[str] | None,
        typer.Option(
            "--method",
            "-m",
            metavar="SPEC",
            help="A method to compare. Repeatable. Default: the usual quick ones.",
            autocompletion=method_names,
        ),
    ] = None,
    model: Model = None,
    k: Annotated[
        int | None,
        typer.Option(
            "-k", help="How many nodes each method chooses. Default: 10, or as many as --seeds."
        ),
    ] = None,
    seeds: Annotated[
        str | None,
        typer.Option(metavar="A,B|@FILE", help=f"Also judge your own seeds. {NODES_HELP}"),
    ] = None,
    scores: Annotated[
        str | None,
        typer.Option(
            metavar="FILE|NAME",
            help="Also judge your own scores: a table of labels and numbers, or a node attribute.",
        ),
    ] = None,
    value: Value = None,
    cost: Cost = None,
    budget: Budget = None,
    candidates: Candidates = None,
    fixed: Fixed = None,
    blocked: Blocked = None,
    block: Annotated[
        bool, typer.Option("--block", help="Ask whom to protect. --sources implies it.")
    ] = False,
    sources: Sources = None,
    task: Annotated[
        str | None,
        typer.Option(
            metavar="SPEC",
            help="What the nodes are for, from `spreadlab list tasks`. Default: seed.",
            autocompletion=task_names,
        ),
    ] = None,
    metrics: Annotated[
        list[str] | None,
        typer.Option(
            "--metric",
            metavar="SPEC",
            help="Add a metric. Repeatable.",
            autocompletion=metric_names,
        ),
    ] = None,
    everything: Annotated[
        bool,
        typer.Option("--all", help="Run and show every quick method, with every note."),
    ] = False,
    runs: Annotated[
        str | None,
        typer.Option(
            metavar="N|auto",
            help="Simulated runs for each estimate. Default: until the top ten are settled.",
        ),
    ] = None,
    precision: Annotated[
        float, typer.Option(help="With --runs auto: the 95% margin, as a share of the estimate.")
    ] = PRECISION,
    timeout: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS", help="Stop a method that takes longer, and count it as failed."
        ),
    ] = None,
    rng: Rng = 0,
    out: OutOption = None,
    workers: WorkersOption = None,
    executor: ExecutorOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Find the top spreaders, and the best methods to find them.

    It simulates a spread from every node, and judges each method against that.

    Example: spreadlab compare karate
    """
    brief = form is Format.TABLE and not everything
    timed = not brief or out is not None or timeout is not None or bool(metrics)
    with collect_notes() as other_notes, quick_first_run(graph, timed, default_methods=not specs):
        own: list[Method] = []
        if seeds is not None:
            own.append(given_method(terms_of(graph, seeds=seeds)["seeds"], None, None))
        if scores is not None:
            own.append(scores_named(scores, Path(), graph=graph))
        found = run_comparison(
            graph,
            methods=specs or None,
            model=model,
            k=k,
            runs=None if runs is None else parse_value(runs),
            rng=rng,
            out=out,
            also=own,
            just_started=True,
            everything=everything,
            metrics=metrics or (),
            precision=precision,
            timeout=timeout,
            workers=workers,
            executor=executor,
            block=block,
            task=task,
            budget=budget,
            **terms_of(
                graph,
                value=value,
                cost=cost,
                candidates=candidates,
                fixed=fixed,
                blocked=blocked,
                sources=sources,
            ),
        )
        answer = Answer(found)
        if out is not None:
            save_tables(answer, out.expanduser())
    discard_notes(graph.notes)  # the answer shows them among its own
    with collect_notes() as afterwards, report_afterwards(out, Comparison(found)):
        if brief:
            # Leave a line for the message on compiling, and one for the report's path.
            height = HEIGHT - (1 if out is None else 2)
            lines, notes = one_screen(answer, len(found.results.methods), other_notes, height)
            output.write("\n".join(lines) + "\n")
        else:
            said = _show_everything(found, answer, form)
            notes = [f"note: {text}" for text in dict.fromkeys((*said, *other_notes))]
        for line in notes:
            tell(line)
    for text in afterwards:
        tell(f"note: {text}")
    exit_if_failed(found.results)


def _show_everything(found: Findings, answer: Answer, form: Format) -> list[str]:
    """Write the whole answer, and return the notes that go with it."""
    if form is Format.TABLE:
        output.write("\n".join(in_full(answer)) + "\n")
        return answer.notes(None)
    if form is Format.CSV:
        output.write("\n".join(table.to_csv() for table in answer.tables().values()))
    else:
        records = {name: table.records() for name, table in answer.tables().items()}
        output.write_json(records | answer.figures())
    said = [*found.conclusion.setup, found.conclusion.guess]
    said += found.truth.notes if found.truth else ()
    return [text for text in (*said, *answer.notes(None)) if text]
