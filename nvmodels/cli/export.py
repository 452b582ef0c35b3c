"""`nvmodels export`: a problem's or a game's linear program as an LP or MPS file."""

import argparse

import nvmodels as nv


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a TOML problem file")
    parser.add_argument("output", help="the file to write; its name ends in .lp or .mps")
    parser.add_argument("--extended", action="store_true", help="write model P1 at the maximin order")
    parser.add_argument("--encoding", help="the problem file's text encoding, if it cannot be told from the file")


def run(arguments: argparse.Namespace) -> None:
    problem = nv.load(arguments.file, encoding=arguments.encoding)
    nv.formulate(problem, extended=arguments.extended).write(arguments.output)
    print(f"wrote {arguments.output}")
