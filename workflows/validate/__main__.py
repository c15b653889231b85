"""Judges the finished runs of `make validate`: prints the table, draws the plots, and exits 1 on a miss."""

import argparse
import importlib
import shutil
import sys
from pathlib import Path

from .checks import Check, table
from .runs import Output

TABLE_BEGIN, TABLE_END = "<!-- make validate-docs writes this table -->\n", "<!-- end of the table -->\n"


def update_page(page: Path, text: str, output: Output) -> None:
    before, _, rest = page.read_text(encoding="utf-8").partition(TABLE_BEGIN)
    _, end, after = rest.partition(TABLE_END)
    if not end:
        sys.exit(f"validate: {page} needs these two lines round its table:\n{TABLE_BEGIN}{TABLE_END}")
    page.write_text(f"{before}{TABLE_BEGIN}\n{text}\n{TABLE_END}{after}", encoding="utf-8")
    for plot in output.plots:
        shutil.copyfile(plot, page.parent / "images" / f"validation-{plot.name}")


def main() -> int:
    parser = argparse.ArgumentParser(prog="validate", description=__doc__)
    parser.add_argument("folder", type=Path, help="the folder that holds runs/")
    parser.add_argument("groups", nargs="+", help="modules of this package that have a judge()")
    parser.add_argument("--page", type=Path, help="a Markdown page to put the table and the plots in")
    arguments = parser.parse_args()

    output = Output(arguments.folder)
    checks: list[Check] = []
    for group in arguments.groups:
        try:
            checks += importlib.import_module(f".{group}", __package__).judge(output)
        except OSError as error:
            print(f"validate: {error}\nRemove that run's folder to have it run again.", file=sys.stderr)
            checks.append(Check(f"The runs of `{group}`", ours="unreadable", passed=False))

    text = table(checks)
    (output.folder / "table.md").write_text(text, encoding="utf-8")
    if arguments.page:
        update_page(arguments.page, text, output)
    verdicts = [check.passed for check in checks]
    print(f"{text}\n{verdicts.count(True)} passed, {verdicts.count(False)} missed. See {output.folder}.")
    return int(False in verdicts)


if __name__ == "__main__":
    sys.exit(main())
