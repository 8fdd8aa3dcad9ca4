"""Installs the project as a user would. Slow, and needs a package index: run `pytest tests/packaging`.

The wheel gets the newest dependencies. The git URL, which installs the last commit, gets the oldest allowed.
Compiling is slow, so the planner's searches run only on the oldest. The main suite runs them on the newest.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from grooming import __version__
from tests.packaging.project import DEPENDENCIES, PACKAGES, ROOT

# Root may write anywhere, so the command runs as nobody.
USER = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}
PLAN = "plan", "mesh.graphml", "--demands", "mesh-demands.csv"


class Install:
    """A read-only environment, with a working folder and two homes beside it."""

    def __init__(self, folder, requirements, searches):
        self.effort = () if searches else ("--time-limit", 0)
        self.env, self.work = folder / "env", folder / "work"
        self.home, self.read_only_home = folder / "home", folder / "read-only-home"
        self.python, self.bytecode = folder / "python", folder / "bytecode"
        subprocess.run([python_for_anyone(self.python), "-m", "venv", "--without-pip", self.env], check=True)
        pip("--python", self.env / "bin/python", "install", "--no-compile", *requirements)
        [self.packages] = self.env.glob("lib/*/site-packages")
        shutil.copytree(ROOT / "examples", self.work)
        for empty in self.home, self.read_only_home, self.bytecode:
            empty.mkdir()
        subprocess.run(["chmod", "-R", "a+rX,a-w", folder], check=True)
        subprocess.run(["chmod", "-R", "a+w", self.work, self.home, self.bytecode], check=True)

    def run(self, *arguments, program="grooming", status=0, home=None):
        variables = {
            "PATH": f"{self.env}/bin:{os.defpath}",
            "HOME": home or self.home,
            "LANG": "C.UTF-8",
            "LD_LIBRARY_PATH": self.python / "lib",
            "PYTHONPYCACHEPREFIX": self.bytecode,  # quicker than having pip compile every module
        }
        done = subprocess.run(
            [shutil.which(program, path=variables["PATH"]), *map(str, arguments)],
            cwd=self.work,
            env=variables,
            capture_output=True,
            encoding="utf-8",
            timeout=300,
            **USER,
        )
        assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
        return done


def python_for_anyone(spare):
    """Return this Python, or a copy in the `spare` folder if it lies where only its owner may go."""
    prefix, name = Path(sys.base_prefix), "bin/python{}.{}".format(*sys.version_info)
    if USER and subprocess.run(["test", "-x", prefix / name], check=False, **USER).returncode:
        unneeded = shutil.ignore_patterns("site-packages", "test", "__pycache__", "*.a")
        prefix = shutil.copytree(prefix, spare, symlinks=True, ignore=unneeded)
    return prefix / name


def pip(*arguments):
    subprocess.run([sys.executable, "-m", "pip", "--quiet", *arguments], check=True)


GIT, WHEEL = (pytest.param(kind, marks=pytest.mark.xdist_group(kind)) for kind in ("git", "wheel"))


@pytest.fixture(scope="module", params=[GIT, WHEEL])
def install(request):
    # Not pytest's temporary folder, which only its owner may enter.
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if request.param == "wheel":
            pip("wheel", "--no-deps", "--wheel-dir", folder, ROOT)
            requirements = list(folder.glob("*.whl"))
        else:
            oldest = [str(dependency).replace(">=", "==") for dependency in DEPENDENCIES]
            requirements = [f"git+{ROOT.as_uri()}", *oldest]
        yield Install(folder, requirements, searches=request.param == "git")
        subprocess.run(["chmod", "-R", "u+w", folder], check=True)


def test_the_install_and_one_home_are_read_only(install):
    for folder in install.packages / "grooming", install.read_only_home:
        install.run(folder / "probe", program="touch", status=1)


def test_it_reports_with_no_home_to_write_to(install):
    home, outputs = install.read_only_home, ("-o", "plan.json", "-o", "report.html", "-o", "sheet.png")
    install.run(*PLAN, "--time-limit", 0, *outputs, home=home)
    install.run("check", "plan.json", home=home)
    assert "Marseille" in (install.work / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("install", [WHEEL], indirect=True)
def test_it_searches_with_no_home_to_write_to(install):
    jobs = "schedule", "transfers.csv", "-g", 4, "--time-limit", 0.2
    assert "XDG_CACHE_HOME" in install.run(*jobs, home=install.read_only_home).stderr


@pytest.mark.parametrize("install", [GIT], indirect=True)
def test_a_study_compiles_the_search_once_and_keeps_it_at_home(install):
    sweep = "sweep", *PLAN[1:], "-g", "4,8", "--time-limit", 0.2, "-o", "study.xlsx", "-o", "study.svg"
    assert install.run(*sweep).stderr.count("Compiling") == 1
    first, searched = (install.run(*PLAN, "--time-limit", limit, "--json") for limit in (0, 1))
    assert "Compiling" not in searched.stderr
    first, searched = (json.loads(done.stdout)["totals"]["regenerators"] for done in (first, searched))
    assert searched < first


@pytest.mark.parametrize("install", [GIT], indirect=True)
def test_it_proves_with_the_mip_solver(install):
    ring = "ring.graphml", "--demands", "ring-demands.csv", "--minimize", "adms", "-g", 2
    plan = json.loads(install.run("plan", *ring, "--algorithm", "exact", "--json").stdout)
    assert plan["totals"]["adms"] == plan["lower_bound"]


def test_it_plans_equipment_with_protection_and_writes_the_order(install):
    ring = "ring.graphml", "--demands", "ring-demands.csv", "--equipment", "coherent", "--protect"
    outputs = [word for ending in ("json", "html", "xlsx", "png") for word in ("-o", f"order.{ending}")]
    install.run("plan", *ring, "--switching", "otn", *outputs, *install.effort)
    assert "optical channel" in install.run("check", "order.json").stdout
    cuts = json.loads(install.run("failures", "order.json", "--json").stdout)
    assert [cut["lost"] for cut in cuts if cut["kind"] == "link"] == [[]] * 10


@pytest.mark.parametrize("install", [GIT], indirect=True)
def test_a_search_raises_the_bound_for_add_drop_cards_on_a_mesh(install):
    plans = (
        install.run(*PLAN, "--equipment", "coherent", "--json", *more) for more in (["--time-limit", 0], [])
    )
    first, searched = (json.loads(done.stdout)["lower_bound"] for done in plans)
    assert first < searched


def test_its_help_names_no_python_type(install):
    text = install.run("plan", "--help").stdout
    assert "The equipment model" in text and "<" not in text


def test_the_libraries_for_workbooks_and_maps_work(install):
    install.run(*PLAN, "--time-limit", 0, "-o", "order.xlsx", "-o", "map.gpkg")
    assert "24 sites and 36 links" in install.run("inspect", "map.gpkg").stdout
    ring = "ring.graphml", "--time-limit", 0
    install.run("plan", *ring, "--demands", "ring-demands.csv", "-o", "ring.xlsx")
    install.run("plan", *ring, "--demands", "ring.xlsx")


def test_a_cluster_asks_for_the_extra(install):
    assert "[dask]" in install.run("sweep", "ring.graphml", "--scheduler", "", status=2).stderr


def test_it_ships_types_a_licence_and_nothing_stray(install):
    [about] = install.packages.glob("grooming-*.dist-info")
    shipped = {line.partition("/")[0] for line in (about / "RECORD").read_text().splitlines()}
    assert shipped == {"..", about.name, *(package.name for package in PACKAGES)}
    assert all((install.packages / package.name / "py.typed").exists() for package in PACKAGES)
    assert (about / "licenses/LICENSE").read_bytes() == (ROOT / "LICENSE").read_bytes()


def test_it_tells_its_version(install):
    assert install.run("--version").stdout == f"grooming {__version__}\n"


def test_bash_completes_commands_and_flags(install):
    script = """
        eval "$(grooming --show-completion)"
        for line in "sw" "plan --reach-h"; do
            COMP_WORDS=(grooming $line); COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
            _grooming_completion grooming; echo "${COMPREPLY[@]}"
        done
    """
    assert install.run("-c", script, program="bash").stdout.split() == ["sweep", "--reach-hops"]
