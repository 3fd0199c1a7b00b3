"""Writes traces as SEG-Y revision 1."""

import os
import warnings

import numpy as np
import segyio

from .results import AnyPath, Array, Result

_SHORT = 2**15 - 1
_LONG = 2**31 - 1
_DIVISORS = (1, 10, 100, 1000, 10000)
_ALTERNATIVE = 'use traces.h5, or set "output.csv" to true for traces.csv'


def export(result: Result, path: AnyPath, field: str = "vy", *, overwrite: bool = False) -> None:
    """One trace per receiver, in SI units as 32-bit floats.

    Raises ValueError, and writes nothing, if SEG-Y cannot hold the time axis exactly.
    """
    traces, time = result.gather(field), result.traces["time"]
    if "/" in field:
        raise ValueError(f"only receivers are exported, not transducers: {_ALTERNATIVE}")
    if not 2 <= len(time) <= _SHORT or len(traces) > _SHORT:
        raise ValueError(
            f"SEG-Y holds up to {_SHORT} traces of 2 to {_SHORT} samples, and these are "
            f"{len(traces)} of {len(time)}: change output.trace_interval, or {_ALTERNATIVE}"
        )
    interval = _microseconds((time[-1] - time[0]) / (len(time) - 1))
    delay_divisor = _exact_divisor(1e3 * time[:1], _SHORT)
    if delay_divisor is None:
        raise ValueError(
            f"SEG-Y cannot hold a first sample at {time[0]:g} s: "
            f"set time.start to whole milliseconds below 32 s, or {_ALTERNATIVE}"
        )
    positions, divisor = _whole_positions(result.traces["position"])
    if os.path.lexists(path) and not overwrite:
        raise FileExistsError(f"{os.fspath(path)} exists: choose another name, or overwrite it")

    spec = segyio.spec()
    spec.format = segyio.SegySampleFormat.IEEE_FLOAT_4_BYTE
    spec.samples = 1e3 * time
    spec.tracecount = len(traces)
    key = segyio.TraceField
    with segyio.create(os.fspath(path), spec) as file:
        file.text[0] = segyio.create_text_header(
            {
                1: f"Synthetic traces from slipwave {result.summary['version']}",
                2: f"Field {field} in {result.units[field]}",
                3: "Receiver x, y and z in metres: group x, group y and elevation",
                39: "SEG Y REV1",
                40: "END TEXTUAL HEADER",
            }
        )
        file.bin.update(hdt=interval, dto=interval, mfeet=1, nart=0, rev=1, trflag=1)
        for number, (values, position) in enumerate(zip(traces, positions, strict=True)):
            file.trace[number] = values.astype(np.float32)
            file.header[number] = {
                key.TRACE_SEQUENCE_LINE: number + 1,
                key.TRACE_SEQUENCE_FILE: number + 1,
                key.FieldRecord: 1,
                key.TraceNumber: number + 1,
                key.TraceIdentificationCode: 1,
                key.TRACE_SAMPLE_COUNT: len(time),
                key.TRACE_SAMPLE_INTERVAL: interval,
                key.DelayRecordingTime: round(1e3 * time[0] * delay_divisor),
                key.ScalarTraceHeader: _scalar(delay_divisor),
                key.CoordinateUnits: 1,
                key.SourceGroupScalar: _scalar(divisor),
                key.ElevationScalar: _scalar(divisor),
                key.GroupX: position[0],
                key.GroupY: position[1],
                key.ReceiverGroupElevation: position[2],
            }


def _microseconds(interval: float) -> int:
    whole = round(1e6 * interval)
    if 1 <= whole <= _SHORT and abs(1e6 * interval - whole) < 1e-9 * whole:
        return whole
    cure = f'set output.trace_interval to "{min(whole, _SHORT)} us" and run again, or '
    raise ValueError(
        f"SEG-Y holds a sample interval of 1 to {_SHORT} whole microseconds, and this one is "
        f"{1e6 * interval:.9g}: {cure if 1e6 * interval >= 1 else ''}{_ALTERNATIVE}"
    )


def _exact_divisor(values: Array, highest: int) -> int | None:
    """The least of SEG-Y's divisors that makes whole numbers of `values`, none above `highest`."""
    for divisor in _DIVISORS:
        scaled = values * divisor
        if np.abs(scaled).max() <= highest and np.abs(scaled - scaled.round()).max() < 1e-6:
            return divisor
    return None


def _scalar(divisor: int) -> int:
    return 1 if divisor == 1 else -divisor


def _whole_positions(positions: Array) -> tuple[list[list[int]], int]:
    """Positions in three dimensions as whole numbers, and what to divide them by."""
    positions = np.pad(positions, ((0, 0), (0, 3 - positions.shape[1])))
    divisor = _exact_divisor(positions, _LONG)
    if divisor is None:
        fitting = [each for each in _DIVISORS if np.abs(positions).max() * each <= _LONG]
        if not fitting:
            raise ValueError(f"SEG-Y cannot hold positions beyond {_LONG} m: {_ALTERNATIVE}")
        divisor = fitting[-1]
        warnings.warn(f"SEG-Y holds these positions only to {1 / divisor:g} m", stacklevel=3)
    return (positions * divisor).round().astype(int).tolist(), divisor
