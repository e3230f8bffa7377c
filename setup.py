"""Has CMake build what is not Python, and install it inside the package."""
import importlib.util
import os
import re
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


def version() -> str:
    return str(re.findall(r"project\(hotpack VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0])


def pybind11_options() -> list[str]:
    try:
        import pybind11
        return [f"-Dpybind11_DIR={pybind11.get_cmake_dir()}"]
    except ImportError:
        # CMake may still find the system's.
        return []


def arrow_options() -> list[str]:
    found = importlib.util.find_spec("pyarrow")
    # Without it, CMake still looks where `.ci/install build` puts it.
    return [f"-DHOTPACK_ARROW={Path(found.origin).parent}"] if found and found.origin else []


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        site = Path(self.get_ext_fullpath(extension.name)).resolve().parent.parent
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(os.cpu_count() or 1))
        for step in (["-S", str(ROOT), "-B", self.build_temp, "-DHOTPACK_PYTHON=ON", "-DHOTPACK_WHEEL=ON", "-DHOTPACK_TESTS=OFF",
                      f"-DPython3_EXECUTABLE={sys.executable}", *pybind11_options(), *arrow_options()],
                     ["--build", self.build_temp, "--parallel", jobs],
                     ["--install", self.build_temp, "--prefix", str(site), "--strip"]):
            subprocess.run(["cmake", *step], check=True)


setup(version=version(), packages=["hotpack", "hotpack.popper"], package_dir={"hotpack": "runtime/python/hotpack"},
      package_data={"hotpack": ["py.typed", "*.pyi"]}, ext_modules=[Extension("hotpack._core", sources=[])],
      cmdclass={"build_ext": BuildWithCMake})
