import atexit
import gc


def run() -> None:
    """The `edam` program. Looking for garbage among new modules, and again on the way out,
    would take a sixth of a short command's time."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)

    from edam.cli import main

    main(prog_name="edam")


if __name__ == "__main__":
    run()
