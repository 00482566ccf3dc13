"""Each case starts a process on a copy of the compiling machinery, with one tiny kernel."""

import os
import resource
import shutil
import subprocess
import sys

import pytest

from tests.support import ENV, ROOT

KERNELS = """
from engine.util.jit import kernel

@kernel
def double(x):
    return 2 * x

@kernel
def answer(x):
    return double(x) + 2
"""


@pytest.fixture
def start(tmp_path):
    (package := tmp_path / "engine").mkdir()
    (package / "util").mkdir()
    for name in ("jit.py", "kernel_cache.py"):
        shutil.copy(ROOT / "engine" / "util" / name, package / "util")
    (package / "__init__.py").touch()
    (package / "tiny.py").write_text(KERNELS)

    def run(prelude="", **options):
        """What the process said on standard error, and whether it had to compile."""
        code = f"{prelude}\nfrom engine.tiny import answer\nprint(answer(20), answer(20.0))"
        env = ENV | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_DEBUG_CACHE": "1"}
        done = subprocess.run(
            [sys.executable, "-B", "-c", code],
            cwd=tmp_path,
            env=env,
            capture_output=True,
            text=True,
            **options,
        )
        assert done.stdout.endswith("42 42.0\n"), done.stderr
        return done.stderr, done.stdout.count("data loaded") < 2

    return run


@pytest.mark.slow
def test_damaged_files_are_rebuilt(start, tmp_path):
    def zeros_in_the_code(data):
        return data[:300] + bytes(600) + data[900:]

    assert start() == ("", True)
    for pattern, damage in (
        ("*.nbi", lambda data: b""),
        ("*.2.nbc", lambda data: b""),
        ("*.1.nbc", zeros_in_the_code),
    ):
        (file,) = tmp_path.rglob(pattern)
        file.write_bytes(damage(file.read_bytes()))
        assert start() == ("", True)
    assert start() == ("", False)


@pytest.mark.slow
def test_a_full_disk_costs_only_time(start, tmp_path):
    said, _ = start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
    assert said.count("\n") == 1
    assert f"without the kernel cache ({tmp_path}/cache/plurality: File too large)" in said


@pytest.mark.slow
def test_editions_follow_content_and_old_ones_are_pruned(start, tmp_path):
    root = tmp_path / "cache" / "plurality"
    old, recent, foreign = root / ("a" * 16), root / ("b" * 16), root / "notes"
    for folder in (old, recent, foreign):
        (folder / "inside").mkdir(parents=True)
    start()
    (ours,) = set(root.iterdir()) - {old, recent, foreign}
    for path in (old, foreign, ours, tmp_path / "engine" / "util" / "jit.py"):
        os.utime(path, (1e9, 1e9))
    assert start() == ("", False)
    assert set(root.iterdir()) == {ours, recent, foreign}
    (tmp_path / "engine" / "callee.py").write_text("@helper\ndef other(): ...")
    assert start() == ("", True)
    assert ours.exists()


@pytest.mark.slow
def test_a_numba_without_the_private_option(start):
    prelude = (
        "from numba.core import cpu, options\n"
        "for kind in (options.DefaultOptions, *cpu.CPUTargetOptions.__mro__):\n"
        "    if '_nrt' in vars(kind): del kind._nrt"
    )
    assert start(prelude) == ("", True)


def test_this_numba_has_the_private_option():
    from engine.util.jit import _OPTIONS

    assert _OPTIONS["_nrt"] is False
