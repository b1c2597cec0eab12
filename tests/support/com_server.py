"""xlwings' real `CallUDF` on any system, with stand-ins for the Windows modules it imports."""

import sys
from contextlib import contextmanager
from types import SimpleNamespace
from unittest import mock

import xlwings

_WINDOWS_MODULES = (
    "pythoncom pywintypes win32api win32event win32com win32com.client win32com.server "
    "win32com.server.dispatcher win32com.server.policy win32com.server.util"
)


@contextmanager
def real_xlwings():
    """xlwings' own COM object. Within this, `xlwings.func`, `arg` and `ret` are the real ones."""
    stand_ins = {name: mock.MagicMock() for name in _WINDOWS_MODULES.split()}
    stand_ins["win32com"].server.util.unwrap = _not_a_wrapped_object
    engine = SimpleNamespace(
        name="excel", Range=lambda xl: SimpleNamespace(), is_range_instance=lambda value: False
    )
    missing = {name: module for name, module in stand_ins.items() if name not in sys.modules}
    sys.modules.update(missing)
    from xlwings import com_server, udfs

    try:
        with (
            mock.patch.object(xlwings, "_xlwindows", engine, create=True),
            mock.patch.dict(xlwings.engines.engines_by_name, excel=engine),
            mock.patch.multiple(xlwings, func=udfs.xlfunc, arg=udfs.xlarg, ret=udfs.xlret),
        ):
            yield com_server.XLPython()
    finally:
        for name in missing:
            del sys.modules[name]


def _not_a_wrapped_object(value):
    raise ValueError(value)
