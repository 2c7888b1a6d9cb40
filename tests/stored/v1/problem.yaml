# Frozen. Uses every key of a version 1 problem.
version: 1
options: {algorithm: auto, budget: 250ms, target_gap: 0.002}
deadline: 20ms
now: 2ms
platform:
  clusters:
    - name: little
      cores: 2
      levels: [{speed: 400MHz, power: 20mW}, 800MHz]
      alpha: 2
      coefficient: 1e-19
      idle_power: 1mW
      work_per_cycle: 0.5
      shared_clock: true
    - {name: big, cores: 1, range: 500MHz..2GHz, top_power: 2W}
profiles:
  - name: fft
    modes:
      - {cluster: big, speed: 2GHz, duration: 1ms, energy: 2mJ}
      - {cluster: 1, speed: 1GHz, duration: 2ms, energy: 600uJ}
tasks:
  read:
    work: 200kcycles
    execution: {core: 0, start: 0.5ms, speed: 400MHz, finish: 1.5ms, level: 0}
  transform: {profile: fft, predecessors: read, release: 3ms}
  filter: {runtime: 1ms, predecessors: [0], deadline: 12ms}
  write: {work: 4e6, predecessors: [transform, filter]}
mapping: [[read], [filter], {tasks: [transform, write]}]
