"""The `bicrest` command. Heavy imports stay inside functions, so that `--help` starts at once."""

from bicrest.cli.group import main as main
