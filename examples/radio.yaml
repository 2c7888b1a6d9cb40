# A radio receiver whose tasks are already mapped, and whose FFTs have a measured profile with
# modes on two clusters. The figures are made up.
#
#   slackline solve examples/radio.yaml
slack: 1.4

platform:
  clusters:
    - {name: cpu, cores: 1, levels: {500MHz: 60mW, 1GHz: 250mW}, idle_power: 5mW}
    - {name: dsp, cores: 1, idle_power: 2mW}

profiles:
  fft:
    modes:
      - {cluster: cpu, speed: 1GHz, duration: 300us, energy: 75uJ}
      - {cluster: dsp, speed: 600MHz, duration: 90us, energy: 18uJ}
      - {cluster: dsp, speed: 300MHz, duration: 170us, energy: 10uJ}

tasks:
  sync: {work: 80kcycles}
  fft 1: {profile: fft, predecessors: [sync]}
  fft 2: {profile: fft, predecessors: [sync]}
  equalise 1: {work: 60kcycles, predecessors: [fft 1]}
  equalise 2: {work: 60kcycles, predecessors: [fft 2]}
  decode: {work: 120kcycles, predecessors: [equalise 1, equalise 2]}

mapping:
  - [sync, equalise 1, equalise 2, decode]
  - [fft 1, fft 2]
