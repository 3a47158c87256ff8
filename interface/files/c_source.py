"""A sampled controller as one C99 file. Only numbers and one checked identifier go into it."""

from __future__ import annotations

import os
import re
import textwrap
from collections.abc import Iterable
from string import Template

import numpy as np

from bezout.algorithms.simulation.results import Controller
from bezout.algorithms.simulation.running import terms_of
from bezout.proofs.errors import InputError
from bezout.proofs.showing import shown
from bezout.proofs.storage import write_whole

_FILE = Template("""\
/* A sampled controller, written by bezout (format 1). It is C99, allocates nothing and needs no library.
 *
 * Call ${name}_reset once, and then ${name}_step every ${NAME}_PERIOD units of time, with
 *   measured   the plant's ${measures} at this instant,
 *   reference  ${commands},
 *   u          room for the inputs, which are to be held until the next call.
 * All are deviations from the point at which the controller is reset.
 *
 * To use this file as its own header, define ${NAME}_DECLARATIONS_ONLY before you include it.
 */

#ifndef ${NAME}_DECLARED
#define ${NAME}_DECLARED

#define ${NAME}_PERIOD ${step}
#define ${NAME}_MEASURED ${measured}
#define ${NAME}_REFERENCES ${references}
#define ${NAME}_INPUTS ${m}

typedef struct {
    double past[${memory}]; /* a ring of values for each signal: the controller's own, the measured, the references */
    long newest[${width}];
} ${name}_state;

void ${name}_reset(${name}_state *state);
void ${name}_step(${name}_state *state, const double *measured, const double *reference, double *u);

#endif
#ifndef ${NAME}_DECLARATIONS_ONLY

/* The ring of signal j lies from ring[j] up to ring[j + 1]. */
static const long ${name}_ring[] = {
${rings}
};

/* Own signal i is the sum of the terms from first[i] up to first[i + 1]. The last of these signals are u. */
static const long ${name}_first[] = {
${firsts}
};

static const struct {
    long signal, lag;
    double gain;
} ${name}_terms[] = {
${terms}
};

static double *${name}_value(${name}_state *state, long signal, long lag)
{
    long place = state->newest[signal] - lag;
    return &state->past[place + ${name}_ring[place < 0 ? signal + 1 : signal]];
}

void ${name}_reset(${name}_state *state)
{
    long k;
    for (k = 0; k < ${memory}; k++)
        state->past[k] = 0.0;
    for (k = 0; k < ${width}; k++)
        state->newest[k] = 0;
}

void ${name}_step(${name}_state *state, const double *measured, const double *reference, double *u)
{
    long i, k;
    for (i = 0; i < ${width}; i++)
        if (++state->newest[i] == ${name}_ring[i + 1] - ${name}_ring[i])
            state->newest[i] = 0;
    for (i = 0; i < ${NAME}_MEASURED; i++)
        *${name}_value(state, ${own} + i, 0) = measured[i];
    for (i = 0; i < ${NAME}_REFERENCES; i++)
        *${name}_value(state, ${own} + ${NAME}_MEASURED + i, 0) = reference[i];
    for (i = 0; i < ${own}; i++) {
        double sum = 0.0;
        for (k = ${name}_first[i]; k < ${name}_first[i + 1]; k++)
            sum += ${name}_terms[k].gain * *${name}_value(state, ${name}_terms[k].signal, ${name}_terms[k].lag);
        *${name}_value(state, i, 0) = sum;
    }
    for (i = 0; i < ${NAME}_INPUTS; i++)
        u[i] = *${name}_value(state, ${own} - ${NAME}_INPUTS + i, 0);
}

#endif
""")


def _listed(items: Iterable[object]) -> str:
    return textwrap.fill(" ".join(f"{item}," for item in items), 116, initial_indent="    ", subsequent_indent="    ")


def c_source(controller: Controller, name: object) -> str:
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,23}", name):
        raise InputError(
            f"the name must be a letter and up to 23 more letters, digits or underscores, and not {shown(name)}"
        )
    terms = terms_of(controller)
    rings = np.append(0, np.cumsum(terms.depths + 1))
    listed = zip(terms.columns.tolist(), terms.lags.tolist(), terms.gains.tolist())
    return _FILE.substitute(
        name=name,
        NAME=name.upper(),
        measures="states" if controller.output_taps is None else "outputs",
        commands="the set points" if controller._tracks else "what is added to u",
        step=repr(float(controller.step)),
        measured=terms.measured,
        references=terms.commands,
        m=terms.m,
        own=terms.own,
        width=terms.width,
        memory=rings[-1],
        rings=_listed(rings),
        firsts=_listed(np.searchsorted(terms.rows, np.arange(terms.own + 1))),
        terms=_listed([f"{{{j},{lag},{gain!r}}}" for j, lag, gain in listed] or ["{0,0,0.0}"]),
    )


def write_c(controller: Controller, path: str | os.PathLike[str], name: object) -> None:
    write_whole(path, c_source(controller, name))
