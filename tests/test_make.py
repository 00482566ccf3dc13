"""How `make run` finds a Python and keeps its environment. pip is a stand-in, so nothing is downloaded."""

import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="The Makefile is for POSIX shells")
# Makes a bare environment, whose pip only notes that it was called.
PYTHON = f"""#!/bin/sh
[ "$1" = -m ] || exec {sys.executable} "$@"
{sys.executable} "$@" --without-pip || exit 1
printf '%s\\n' '#!/bin/sh' "[ \\$1 = --version ] && exec echo pip from $PWD/$4/lib" \\
  'echo >> installs; [ ! -e offline ] && cp /bin/sh .venv/bin/panel' > "$4/bin/pip"
chmod +x "$4/bin/pip"
"""


@pytest.fixture
def machine(tmp_path):
    (tmp_path / "bin").mkdir()
    for tool in (
        "bash",
        "grep",
        "sort",
        "tail",
        "dirname",
        "cksum",
        "cut",
        "echo",
        "touch",
        "rm",
        "chmod",
        "cp",
    ):
        (tmp_path / "bin" / tool).symlink_to(shutil.which(tool))
    install(tmp_path, "python3", "#!/bin/sh\n")  # too old, so it describes nothing
    (tmp_path / "pyproject.toml").touch()
    return tmp_path


def install(machine, name, script):
    (machine / "bin" / name).write_text(script)
    (machine / "bin" / name).chmod(0o755)


def call(machine, script, *arguments):
    env = {"PATH": str(machine / "bin"), "HOME": str(machine)}
    command = ["bash", script, *arguments]
    return subprocess.run(command, cwd=machine, env=env, capture_output=True, text=True)


def test_too_old_a_python_gives_way_to_a_newer_or_to_one_line_of_advice(machine):
    refusal = call(machine, ROOT / ".ci/venv", ".venv", "python3")
    assert (refusal.returncode, refusal.stderr.count("\n")) == (1, 1)
    assert "install Python 3.13" in refusal.stderr
    install(machine, "python3.12", PYTHON)
    assert call(machine, ROOT / ".ci/python").stdout == f"{sys.executable}\n"


def test_an_environment_is_kept_unless_it_is_half_made_or_of_another_python(machine):
    shutil.copy(ROOT / ".ci/venv", machine)
    install(machine, "python3", PYTHON)
    (machine / "python").write_text("echo python3")

    def made_anew():
        done = call(machine, "./venv", ".venv", "python3", "-e", ".")
        assert (done.returncode == 0) != (machine / "offline").exists(), done.stderr
        return "Making .venv" in done.stdout, len((machine / "installs").read_text())

    (machine / "offline").touch()
    assert made_anew() == (True, 1)
    (machine / "offline").unlink()
    assert [made_anew(), made_anew()] == [(True, 2), (False, 2)]
    (machine / ".venv/bin/pip").unlink()
    assert made_anew() == (True, 3)
    (machine / ".venv/bin/python").unlink()
    install(machine, "../.venv/bin/python", "#!/bin/sh\necho another")
    assert made_anew() == (True, 4)
