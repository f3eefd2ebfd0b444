"""The `tightknit` command, which `python -m dashboard` is too."""


def main() -> int:
    from dashboard import cli  # each spawned process imports this file again, and must stay light

    return cli.main()


if __name__ == "__main__":
    raise SystemExit(main())
