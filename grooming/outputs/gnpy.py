"""A plan as the three files that `gnpy-path-request` runs, in a zip archive."""

import json
import warnings
import zipfile
from pathlib import Path

from grooming.equipment.gnpy.design import simulation_params
from grooming.equipment.gnpy.export import exported
from grooming.equipment.gnpy.library import AMPLIFIER_FILES
from grooming.model.equipment.plan import EquipmentPlan

_COMMAND = "gnpy-path-request network.json services.json -e eqpt_config.json"


def write_gnpy(plan: EquipmentPlan, path: Path) -> None:
    """Write the network, the library, a request for each channel, and the command that runs them."""
    line_system = plan.line_system
    assert line_system  # `check_destination` refuses any other plan
    network, services, notices = exported(plan, line_system)
    library = dict(line_system.library)
    amplifiers, command = library.pop(AMPLIFIER_FILES, {}), _COMMAND
    files = {"network.json": network, "services.json": services, "eqpt_config.json": library}
    if params := simulation_params(network):
        files["sim_params.json"] = params
        command += " --sim-params sim_params.json"
    if amplifiers:
        files |= {f"amplifiers/{name}": config for name, config in amplifiers.items()}
        command += " --extra-config " + " ".join(f'"amplifiers/{name}"' for name in amplifiers)
    texts = {name: json.dumps(value, indent=1, ensure_ascii=False) for name, value in files.items()}
    texts["README.txt"] = "\n\n".join([command, "Each request has the id of its optical channel.", *notices])
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in texts.items():
            entry = zipfile.ZipInfo(name)  # with no date, so that a plan always gives the same bytes
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, text + "\n", zipfile.ZIP_DEFLATED)
    for notice in notices:
        warnings.warn(f"{path.name}: {notice}", stacklevel=1)
