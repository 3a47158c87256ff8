"""What the first room of control asks of a later one."""

from __future__ import annotations

from bezout.proofs.service import Service

# From a transfer matrix in any form to one of the three kinds of system
realized: Service[[object], object] = Service()
