"""The one lock of the rings. It guards the working precision, and the tables that make equal definitions one object."""

import threading

LOCK = threading.RLock()
