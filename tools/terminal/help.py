"""The parts of `--help` that click does not lay out as we want."""

import sys

import click


def examples(*lines: str) -> str:
    """A command's `epilog`: lines to type, which are never wrapped."""
    heading = "Example:" if len(lines) == 1 else "Examples:"
    return "\n  ".join((f"\b\n{heading}", *lines))


class Group(click.Group):
    """Lists each command with its whole first sentence, which click would cut off."""

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        commands = {name: self.get_command(ctx, name) for name in self.list_commands(ctx)}
        rows = [
            (name, command.get_short_help_str(sys.maxsize))
            for name, command in commands.items()
            if command and not command.hidden
        ]
        with formatter.section("Commands"):
            formatter.write_dl(rows)
