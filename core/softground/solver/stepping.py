"""The march through time. Compiled."""

import math

import numpy as np

from softground.solver import control
from softground.solver.column import Floats
from softground.solver.compile import compiled, loop
from softground.solver.initial import prepare
from softground.solver.loading import install_drains, place, press
from softground.solver.newton import converge
from softground.solver.records import (
    EXPELLED,
    PEAK,
    SOLIDS,
    SOLVED,
    STALLED,
    STRESS,
    TARGET,
    TOO_LONG,
    WEIGHTLESS,
    Record,
    Records,
)

_TOLERANCE = 4e-5  # error of one step, over the movement so far
_POND_TOLERANCE = 2e-4  # fronts in slurry limit what the mesh can give
_BLUR = 0.015  # or this share of the water shed by the newest cells of a steady fill
_FIRST_STEP = 5e-4  # movement in the first step after an event, over the final movement
_EARLY = 0.03  # errors are measured against no less than this share of the final movement
_SETTLED = 1e-6
_INSTANT_DAY = 1e-14
_MOST_STEPS = 200_000
_MOST_FAILURES = 40


@loop
def _write(cells: Records, state: Record, row: Floats, first_part: int, by_part: bool) -> None:
    """A row of day, placed solids, their thickness, and each part's compression."""
    for j in range(len(row)):
        row[j] = 0.0
    row[0], row[2] = state.time, state.placed
    for i in range(state.top, len(cells)):
        cell = cells[i]
        if cell.placed:
            row[1] += cell.solids
            row[2] -= cell.expelled
        if by_part or not cell.placed:
            row[3 + cell.part - first_part] += cell.expelled


@loop
def _snapshot(cells: Records, profile: Floats) -> None:
    for i in range(len(cells)):
        cell = cells[i]
        profile[SOLIDS, i], profile[EXPELLED, i] = cell.solids, cell.expelled
        profile[STRESS, i], profile[TARGET, i] = cell.stress - cell.zero, cell.target - cell.zero
        profile[PEAK, i] = cell.peak - cell.zero


@loop
def _fit(step: float, time: float, stop: float) -> float:
    """The end of a step of about this length that leaves no sliver before `stop`."""
    if stop - time <= 1.1 * step:
        return stop
    return time + ((stop - time) / 2 if stop - time < 2 * step else step)


@compiled
def _longer(history: Floats) -> Floats:
    longer = np.empty((2 * history.shape[0], history.shape[1]))
    for i in range(history.shape[0]):
        for j in range(history.shape[1]):
            longer[i, j] = history[i, j]
    return longer


@compiled
def march(
    cells: Records,
    parts: Records,
    soils: Records,
    tables: Floats,
    loads: Records,
    influence: Floats,
    state: Record,
    events: Floats,
    times: Floats,
    rows: Floats,
    applied: Floats,
    profiles: Floats,
    history: Floats,
) -> tuple[int, int, Floats]:
    """Step from day 0, landing on every event and time. `events` and `times` end in infinity.

    Fills `rows`, `applied` and `profiles` for each time, and last for the end. Gives a status,
    the rows of history used (or the part at fault), and the history of every step.
    """
    faulty = prepare(cells, parts, soils, tables, state)
    if faulty >= 0:
        return WEIGHTLESS, faulty, history
    control.set_scales(cells, soils, tables, loads, influence, state)
    placements = len(parts) - (history.shape[1] - 3)
    tolerance = (_POND_TOLERANCE if placements else _TOLERANCE) / state.refinement**3
    event = output = steps = known = failures = 0
    # Steps are counted from the last event, so that they can be shorter than a late day's rounding.
    time = origin = elapsed = last = before = moved = 0.0
    step = thickness = math.inf
    settled = False
    while True:
        # Here the cells hold an accepted state.
        restart = events[event] <= time
        state.time = state.since = time
        if restart or state.buoyant:
            place(cells, state)
            press(cells, loads, influence, state)
        if restart:
            if events[event] == state.drain_day:
                install_drains(cells, state)
            event, known, origin, elapsed, settled = event + 1, 0, time, 0.0, False
        if steps == len(history):
            history = _longer(history)
        _write(cells, state, history[steps], placements, False)
        steps += 1
        while True:
            ended = output == len(times) - 1
            if ended:
                if state.to_end and not (settled and event == len(events) - 1):
                    break
            elif times[output] > time * (1 + 1e-12):
                break
            _write(cells, state, rows[output], 0, True)
            for j in range(len(loads)):
                applied[output, j] = loads[j].applied
            if ended or len(profiles) > 1:
                _snapshot(cells, profiles[min(output, len(profiles) - 1)])
            if ended:
                return SOLVED, steps, history
            output += 1

        stop = min(events[event], times[output])
        if stop - time < _INSTANT_DAY:
            time, elapsed = stop, stop - origin
            continue
        scale = min(max(moved, _EARLY * state.final_scale), max(thickness, state.placed / 50))
        if known == 0:
            step = min(step, (stop - time) / 2 if stop < math.inf else 1.0)
        if moved < _EARLY * state.final_scale:
            # Too little has happened for the error test to see, yet an answer is wanted.
            step = min(
                step, (times[output] - origin) * (0.1 if known else 0.004) / state.refinement
            )
        least = 1e-13 * elapsed + 1e-20
        while True:
            if state.work > state.most_work or steps > _MOST_STEPS:
                return TOO_LONG, steps, history
            reached = _fit(max(step, least), elapsed, stop - origin)
            state.time = stop if reached == stop - origin else min(origin + reached, stop)
            step = reached - elapsed
            ratio = step / last if known else 0.0
            state.span = step * (1 + ratio) / (1 + 2 * ratio)
            state.memory = ratio**2 / (1 + 2 * ratio)
            near, far = control.extrapolation(step, last, before, known)
            place(cells, state)
            control.predict(cells, state, near, far)
            blur = control.surface_blur(cells, state) / state.refinement**2
            allowed_m = max(tolerance * scale, _BLUR * blur)
            if converge(cells, soils, tables, loads, influence, state, 0.1 * allowed_m):
                level, stress = control.departure(cells, state, near, far)
                if known < 2:
                    allowed = _FIRST_STEP / state.refinement**2
                    error = max(level / min(state.final_scale, 30 * scale), stress / 4) / allowed
                    factor = 1.0 if error <= 1 else max(0.7 / error**1.5, 1e-4)
                else:
                    weight = max(0.67 * step / (step + last + before), 0.15)
                    error = weight * max(level / allowed_m, stress / tolerance)
                    factor = min(max(0.85 / (error + 1e-9) ** (1 / 3), 0.2), 2.0)
                if error <= 1 or step < 3 * least:
                    break
            else:
                factor, failures = 0.25, failures + 1
                if failures > _MOST_FAILURES or step < 3 * least:
                    return STALLED, steps, history
            control.restore(cells, state)
            step *= factor

        moved, thickness, pressure, change = control.accept(cells, soils, state)
        time, elapsed, before, last = state.time, reached, last, step
        known, failures = min(known + 1, 2), 0
        # Under vacuum or artesian relief the end is a steady flow, with excess pressure left.
        unrest = 100 * change * elapsed / step if state.vacuum + state.relief > 0 else pressure
        settled = unrest < _SETTLED * state.stress_scale
        step *= factor
