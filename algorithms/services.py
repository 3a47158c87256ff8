"""What a room of control asks of a later one."""

from __future__ import annotations

import os
from typing import Any

from bezout.proofs.service import Service
from bezout.rings.foreign import Foreign

# From a transfer matrix in any form to one of the three kinds of system
realized: Service[[object], object] = Service()
# From a plant or a controller, and the degree of Padé's approximants, to a system of python-control
as_control: Service[[object, int], Foreign] = Service()
# Writes a sampled controller to a path as C, with a name
write_c: Service[[Any, str | os.PathLike[str], str], None] = Service()
