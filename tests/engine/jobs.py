"""Work for workers that is quick to import, and fails in the ways that real workers do."""

import os
import struct
import time
from multiprocessing.connection import Connection


def add(shared, job):
    return shared + job


def both(shared, job):
    return shared, job


def divide(shared, job):
    return shared / job


def die(shared, job):
    os._exit(1)


def _send_half(then):
    def send(pipe, data):
        os.write(pipe.fileno(), struct.pack("!i", len(data)) + data[: len(data) // 2])
        then()

    Connection._send_bytes = send
    return bytes(1000)


def die_while_sending(shared, job):
    return _send_half(lambda: os._exit(1))


def stall_while_sending(folder, job):
    return _send_half(lambda: ((folder / str(os.getpid())).touch(), time.sleep(3600)))
