"""The model of wing.yaml: a rectangular wing by lifting-line theory, with made-up structural constants."""

import json
import math
import sys

AIR_DENSITY = 1.225


def simulate(span, chord, angle, speed, **_):
    area, aspect = span * chord, span / chord
    force = AIR_DENSITY * speed**2 / 2 * area
    lift_coefficient = 2 * math.pi * angle * aspect / (aspect + 2)
    drag_coefficient = 0.009 + lift_coefficient**2 / (0.85 * math.pi * aspect)
    lift = force * lift_coefficient
    skin, spar = 6 * area, 5e-5 * lift * span * aspect
    return {"lift": lift, "drag": force * drag_coefficient, "mass": skin + spar}


# One line in, one line out. Anything else must go to standard error.
for line in sys.stdin:
    print(json.dumps(simulate(**json.loads(line))), flush=True)
