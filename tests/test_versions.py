"""The tested set of versions, against what the project declares."""

import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.samples import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
DECLARED = [*map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"])]
LINES = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
PINS = [Requirement(line) for line in LINES if not line.startswith("#")]


def applying(requirements, environment):
    return [each for each in requirements if not each.marker or each.marker.evaluate(environment)]


@pytest.mark.parametrize("python", ["3.11", "3.15"])
@pytest.mark.parametrize(
    "machine", ["linux x86_64", "linux aarch64", "win32 AMD64", "darwin arm64", "darwin x86_64"]
)
def test_each_dependency_has_one_allowed_version(machine, python):
    environment = dict(zip(("sys_platform", "platform_machine"), machine.split(), strict=True))
    environment |= {"python_version": python, "python_full_version": f"{python}.0"}
    pins = applying(PINS, environment)
    versions = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}
    assert len(versions) == len(pins)
    for needed in applying(DECLARED, environment):
        assert versions[canonicalize_name(needed.name)] in needed.specifier


@pytest.mark.parametrize("name", ["llvmlite", "numba", "plotly", "streamlit"])
def test_the_release_after_the_tested_one_is_not_allowed(name):
    pinned = (str(pin.specifier).removeprefix("==") for pin in PINS if pin.name == name)
    major, minor = max(tuple(map(int, version.split(".")[:2])) for version in pinned)
    (needed,) = (each for each in DECLARED if each.name == name and not each.marker)
    assert f"{major}.{minor + 1}" not in needed.specifier
