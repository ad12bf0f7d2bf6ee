"""Runs the Lab experiment on a real Slurm: one node on 127.0.0.1, gone again afterwards.

It needs Debian's slurmctld, slurmd, slurm-client and munge. It has a key, ports and a
configuration of its own, so it does not touch a cluster that the machine belongs to.
"""

import getpass
import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

from benchmarks.planners import PEERS
from tests.helpers import ROOT, bundled

CONFIGURATION = """
ClusterName=check
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}
SlurmdSpoolDir={folder}
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=1 RealMemory=4096
PartitionName=check Nodes={host} MaxTime=60 Default=YES
EnforcePartLimits=ALL
"""


def free_ports():
    with socket.socket() as first, socket.socket() as second:
        first.bind(("127.0.0.1", 0))
        second.bind(("127.0.0.1", 0))
        return first.getsockname()[1], second.getsockname()[1]


def output(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


def wait_for(what, condition, folder):
    for _ in range(300):
        if condition():
            return
        time.sleep(1)
    sys.exit(f"gave up waiting for {what}\n{(folder / 'daemons.log').read_text()}")


@contextmanager
def cluster(folder):
    host, user = socket.gethostname().partition(".")[0], getpass.getuser()
    text = CONFIGURATION.format(host=host, ports=free_ports(), user=user, folder=folder)
    (folder / "slurm.conf").write_text(text)
    os.environ["SLURM_CONF"] = str(folder / "slurm.conf")
    folder.chmod(0o711)  # munged insists that everybody can reach its socket.
    (folder / "munge.key").touch(0o600)
    (folder / "munge.key").write_bytes(secrets.token_bytes(128))
    with ExitStack() as stack:
        log = stack.enter_context((folder / "daemons.log").open("w"))

        def start(*command):
            daemon = stack.enter_context(subprocess.Popen(command, stdout=log, stderr=log))
            stack.callback(daemon.terminate)

        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        start("munged", "--foreground", f"--socket={folder}/munge.socket", *files)
        wait_for("munged", (folder / "munge.socket").exists, folder)
        start("slurmctld", "-D")
        start("slurmd", "-D")
        wait_for("the node", lambda: output("sinfo", "-h", "-o", "%T") == "idle", folder)
        yield


def check(folder):
    tasks = [bundled("hanoi", 3), bundled("hanoi", 5)]
    (folder / "suite.txt").write_text("".join(f"{d} {p}\n" for d, p in tasks))
    # A copy of the experiment has no .peers beside it, so its jobs have to get the variable.
    shutil.copytree(ROOT / "benchmarks", folder / "copy" / "benchmarks")
    os.environ["MPH_PEERS"] = str(PEERS)
    options = ["--suite", folder / "suite.txt", "--out", folder / "lab", "--slurm", "check"]
    script = folder / "copy" / "benchmarks" / "lab_experiment.py"
    with cluster(folder):
        command = [sys.executable, script, *options, "--planners", "mph,lama-first", "--all"]
        subprocess.run(command, cwd=folder, check=True)
        wait_for("the jobs", lambda: not output("squeue", "-h"), folder)
    errors = (folder / "lab-grid-steps" / "slurm.err").read_text()
    assert not errors, errors
    runs = json.loads((folder / "lab-eval" / "properties").read_text()).values()
    assert len(runs) == 4 and all(run["coverage"] for run in runs), runs
    assert sorted(run["cost"] for run in runs if run["algorithm"] == "mph") == [7, 31]
    assert (folder / "lab-eval" / "report.html").exists()
    print("Slurm ran all 4 runs, and Lab reported on them.")


os.environ["PATH"] += ":/usr/sbin"
if not all(map(shutil.which, ["munged", "slurmctld", "slurmd", "sbatch"])):
    sys.exit("install slurmctld, slurmd, slurm-client and munge first")
with tempfile.TemporaryDirectory() as name:
    check(Path(name))
