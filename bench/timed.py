# Runs a command, and writes to descriptor 3 its seconds by the clock and the CPU seconds of all that it started. Linux only.
import ctypes, os, resource, subprocess, sys, time

PR_SET_CHILD_SUBREAPER = 36
# A process counts only once it has been waited for, so orphans must come back here.
ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
started = time.monotonic()
code = subprocess.call(sys.argv[1:])
seconds = time.monotonic() - started
try:
    while True:
        os.wait()
except ChildProcessError:
    pass
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
os.write(3, f"{seconds} {usage.ru_utime + usage.ru_stime}".encode())
sys.exit(code)
