"""Runs a Python program that may look up, and connect to, nothing but loopback."""
import runpy
import sys


def refuse_outside(event, args):
    if event == "socket.getaddrinfo":
        host = args[0]
    elif event == "socket.connect":
        host = args[1][0]
    else:
        return
    if host not in ("127.0.0.1", "::1", "localhost"):
        raise RuntimeError(f"Refused to reach {host}, which is not loopback.")


sys.addaudithook(refuse_outside)
sys.argv.pop(0)
runpy.run_path(sys.argv[0], run_name="__main__")
