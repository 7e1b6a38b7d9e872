"""The official SDK's interface: replace `evernote.` with `edam.compat.` in a script's imports."""

try:
    from edam.compat._old_names import restore as _restore
except ImportError as error:
    if not (error.name or "").startswith("thrift"):
        raise
    raise ImportError(
        "The thrift package is damaged, as happens when evernote3 is installed over it or removed. "
        "Run `pip uninstall evernote3`, then `pip install --force-reinstall thrift`."
    ) from error

_restore()
