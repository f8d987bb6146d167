# Runs a command, and writes to descriptor 3 its seconds by the clock and three CPU times: that of all that it started, its
# own, and that of Pulumi's dynamic provider. Linux only.
import ctypes, os, re, resource, subprocess, sys, threading, time

PR_SET_CHILD_SUBREAPER = 36
provider = 0


def cpu_of(pid):
    with open(f"/proc/{pid}/stat") as file:
        fields = file.read().rsplit(")", 1)[1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def find_provider(session):
    for pid in filter(str.isdigit, os.listdir("/proc")):
        try:
            with open(f"/proc/{pid}/cmdline") as file:
                if re.match(r"[^\0]*node\0[^\0]*dynamic-provider", file.read()) and os.getsid(int(pid)) == session:
                    return pid
        except OSError:
            pass


def watch_provider(session):
    """The engine waits for it, so it can only be sampled."""
    global provider
    while not (pid := find_provider(session)):
        time.sleep(0.3)
    try:
        while True:
            provider = cpu_of(pid)
            time.sleep(0.05)
    except OSError:
        pass


# A process counts only once it has been waited for, so orphans must come back here.
ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
started = time.monotonic()
child = subprocess.Popen(sys.argv[1:])
threading.Thread(target=watch_provider, args=[os.getsid(0)], daemon=True).start()
os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOWAIT)
seconds = time.monotonic() - started
own = cpu_of(child.pid)
code = child.wait()
try:
    while True:
        os.wait()
except ChildProcessError:
    pass
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
os.write(3, f"{seconds} {usage.ru_utime + usage.ru_stime} {own} {provider}".encode())
sys.exit(code)
