"""`cmake --install`, the Debian package, and the message for a missing library."""

import shutil
import subprocess
from pathlib import Path

import pytest

import manual


def output(*command):
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def test_the_installed_program_has_its_examples(program):
    output("cmake", "--install", Path(program).parent, "--prefix", Path("prefix").absolute())
    assert "circle" in output("prefix/bin/slipwave", "example")
    page = Path("prefix/share/doc/slipwave/docs/scenario.md")
    assert all((page.parent / link.partition("#")[0]).exists() for link in manual.links(page))


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs Debian's packaging tools")
def test_the_debian_package_has_the_program_and_names_its_libraries(program):
    output("cpack", "--config", Path(program).parent / "CPackConfig.cmake", "-B", Path.cwd())
    (package,) = Path().glob("slipwave_*.deb")
    assert "libhdf5" in output("dpkg-deb", "--field", package, "Depends")
    output("dpkg-deb", "--extract", package, "unpacked")
    assert "circle" in output("unpacked/usr/bin/slipwave", "example")


def test_missing_libraries_are_named_with_their_packages(root):
    hidden = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("HDF5", "PNG")]
    command = ["cmake", "-S", root, "-B", "build", *hidden]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode != 0
    assert "apt-get install libhdf5-dev libpng-dev\n" in done.stderr
