# One control cycle of a drone on a big.LITTLE board, with time windows. The run times are made
# up, and count as measured on a big core at its top speed.
#
#   slackline solve examples/drone.yaml --svg drone.svg
platform: rk3399
deadline: 40ms

tasks:
  imu: {runtime: 1ms}
  attitude: {runtime: 2ms, predecessors: [imu]}
  motors: {runtime: 1ms, predecessors: [attitude], deadline: 12ms}
  left eye: {runtime: 3ms}
  right eye: {runtime: 3ms}
  depth: {runtime: 8ms, predecessors: [left eye, right eye]}
  flow: {runtime: 4ms, predecessors: [left eye, imu]}
  gps: {runtime: 1ms, release: 10ms}
  locate: {runtime: 3ms, predecessors: [flow, gps, attitude]}
  obstacles: {runtime: 4ms, predecessors: [depth]}
  route: {runtime: 5ms, predecessors: [locate, obstacles]}
  telemetry: {runtime: 2ms, predecessors: [locate]}
