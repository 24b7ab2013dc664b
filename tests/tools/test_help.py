"""The help of every command, and completion in a shell."""

import shlex

import click
import pytest
from click.shell_completion import ShellComplete

from tools.cli import cli

EXAMPLES = "Example"


def commands(command=cli, words=()):
    yield words, command
    if isinstance(command, click.Group):
        context = click.Context(command)
        for word in command.list_commands(context):
            yield from commands(command.get_command(context, word), (*words, word))


COMMANDS = dict(commands())
every_command = pytest.mark.parametrize("words", COMMANDS, ids=" ".join)


@every_command
def test_no_line_of_help_is_cut_off_or_too_long(words, hanauta, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    usage, *paragraphs = hanauta(*words, "--help").stdout.split("\n\n")
    lines = "\n".join(paragraphs).splitlines()
    assert usage.startswith("Usage:")
    assert [line for line in lines if line.endswith("...") or len(line) > 80] == []


@every_command
def test_a_command_has_examples_with_options_that_exist(words, hanauta):
    lines = hanauta(*words, "--help").stdout.partition(EXAMPLES)[2].splitlines()[1:]
    assert lines
    for line in lines:
        typed = shlex.split(line[line.rindex("hanauta ") :], comments=True)[1:]
        assert typed[: len(words)] == list(words) or words == ("bench", "search")
        command, context = cli, click.Context(cli)
        while isinstance(command, click.Group) and typed:
            named = command.get_command(context, typed[0])
            if named is None:
                break
            command, typed = named, typed[1:]
        if not isinstance(command, click.Group):
            command.make_parser(click.Context(command)).parse_args(typed)


@pytest.mark.parametrize(
    ("words", "begun", "offered"),
    [
        ([], "li", [("list", "plain"), ("listen", "plain")]),
        (["search", "--effort"], "th", [("thorough", "plain")]),
        (["search"], "hu", [("hu", "file")]),
        (["add"], "Mu", [("Mu", "file")]),
        (["transcribe"], "hu", [("hu", "file")]),
    ],
)
def test_a_shell_completes_commands_choices_and_paths(words, begun, offered):
    completions = ShellComplete(cli, {}, "hanauta", "").get_completions(words, begun)
    assert [(item.value, item.type) for item in completions] == offered
