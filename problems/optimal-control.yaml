# Bringing a swinging pendulum to rest with a weak motor: the effort spent against the swing that remains.
#
# The pendulum obeys angle'' = torque - sin(angle) - friction * angle'. Its state at each time is a variable, and the
# trapezoidal rule ties each state to the next, which gives 3 * steps + 2 variables. Try --set steps=1000.
parameters:
  steps: 100
  duration: 6
  first_angle: 1.5 # in radians from hanging straight down
  friction: 0.05
  strongest: 0.5 # the motor's largest torque
variables:
  angle: { size: steps + 1, bounds: [-3, 3] }
  speed: { size: steps + 1, bounds: [-3, 3] }
  torque: { size: steps, bounds: [-strongest, strongest] } # held constant through each step
let:
  dt: duration / steps
  pull: -sin(angle[k]) - friction * speed[k] for k in 1..steps + 1
minimize:
  effort: dt * sum(torque[k]^2 for k in 1..steps)
  swing: dt * sum(angle[k]^2 + speed[k]^2 for k in 2..steps + 1)
subject_to:
  lifted: angle[1] == first_angle
  at_rest: speed[1] == 0
  turning: angle[k + 1] == angle[k] + dt * (speed[k] + speed[k + 1]) / 2 for k in 1..steps
  momentum: speed[k + 1] == speed[k] + dt * (torque[k] + (pull[k] + pull[k + 1]) / 2) for k in 1..steps
