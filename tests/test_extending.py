"""The two promises of the architecture: a stage type is one file, and a metric is one function with its row."""

import json
import os
import shutil
import subprocess
import sys

from support import ROOT

STAGE_TYPE = """
from rfcascade.fields.kinds import LOSS
from rfcascade.fields.record import Key
from rfcascade.stages.passive import Passive


class Circulator(Passive):
    types = ("circulator",)
    own_keys = (*Passive.own_keys, Key("second_pass", LOSS, "Loss on the way back from the reflecting port."))

    def gain_db(self, at):
        return super().gain_db(at) - self.values["second_pass"]
"""
METRIC = """

@_metric("Figure of merit", units.DB, "higher")
def merit_db(c: Cut) -> Array:
    return c["iip3_dbm"] - c["nf_db"]
"""
PROGRAM = """
import json
import rfcascade as rf
from rfcascade.io.chains.schema import chain_schema

text = '''
stages:
  - {name: C, type: circulator, loss: 1 +/- 0.5, second_pass: 2}
  - {name: A, gain: 10, nf: 2, iip3: 10 +/- 1}
requirements: [{metric: merit, min: 0}]
'''
chain = rf.loads(text)
result = rf.analyze(chain)
rf.plot_levels(result)
print(json.dumps({
    "analyze": result.to_dict()["system"],
    "table": str(result),
    "check": rf.check(chain).to_dict()["requirements"][0]["value"],
    "sweep": rf.sweep(chain, {"A.iip3": [0, 5]}).to_dict()["system"]["merit_db"],
    "diff": rf.diff(chain, rf.loads(text.replace("nf: 2", "nf: 3"))).to_dict()["changes"][0]["effect"]["merit_db"],
    "schema": "second_pass" in json.dumps(chain_schema()),
}))
"""


def test_a_new_stage_type_and_a_new_metric_show_everywhere(tmp_path):
    package = shutil.copytree(ROOT / "src" / "rfcascade", tmp_path / "rfcascade")
    (package / "stages" / "circulator.py").write_text(STAGE_TYPE)
    with (package / "engine" / "metrics.py").open("a") as metrics:
        metrics.write(METRIC)
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", PROGRAM], env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout, parse_float=lambda number: round(float(number), 6))
    # The loss raises IIP3 and NF alike, so the figure is the amplifier's own 10 - 2.
    assert [found["analyze"][key] for key in ("gain_db", "nf_db", "merit_db")] == [7, 5, 8]
    assert "Figure of merit" in found["table"]
    assert (found["check"], found["sweep"], found["diff"], found["schema"]) == (7, [-2, 3], -1, True)
