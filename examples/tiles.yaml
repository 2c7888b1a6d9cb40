# A radar frame on two CPU cores and a DSP, where moving data and changing a clock take time.
# The figures are made up.
#
#   slackline solve examples/tiles.yaml --svg tiles.svg
#   slackline solve examples/tiles.yaml --energy-limit 6mJ
deadline: 25ms

platform:
  clusters:
    - name: cpu
      cores: 2
      switch_time: 100us
      levels: {600MHz: 120mW, 1GHz: 330mW, 1.4GHz: 750mW}
    - name: dsp
      cores: 1
      switch_time: 50us
      levels: {300MHz: 60mW, 600MHz: 260mW}
  link: {latency: 5us, bandwidth: 4GB/s, energy_per_data: 0.05nJ/B}
  routes:
    - {a: cpu, b: dsp, latency: 20us, bandwidth: 1.6GB/s, energy_per_data: 0.15nJ/B}

tasks:
  sample: {work: 2Mcycles, cores: [0]}  # the converter's interrupt goes to core 0
  range fft:
    work_by_cluster: {cpu: 9Mcycles, dsp: 1.8Mcycles}
    predecessors: {sample: 2MB}
  clutter map: {work: 5Mcycles, cores: cpu, predecessors: {sample: 2MB}}
  doppler fft:
    work_by_cluster: {cpu: 8Mcycles, dsp: 1.5Mcycles}
    predecessors: {range fft: 2MB}
  detect: {work: 4Mcycles, predecessors: {doppler fft: 1MB, clutter map: 256kB}}
  track: {work: 2Mcycles, cores: cpu, predecessors: {detect: 4kB}}
