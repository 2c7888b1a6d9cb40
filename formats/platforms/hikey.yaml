# HiKey (HiSilicon Kirin 620): eight Cortex-A53 cores that share one clock.
#
# The figures are the per-core table of the HiKey energy model in Arm's LISA toolkit
# (github.com/ARM-software/lisa). It states no unit; they are taken as milliwatts. Idle power is
# that of its WFI state. Its cluster-level power and deeper sleep states are left out.
version: 1
clusters:
  - name: a53
    cores: 8
    shared_clock: true
    work_per_cycle: 1
    idle_power: 15mW
    levels:
      208MHz: 69mW
      432MHz: 125mW
      729MHz: 224mW
      960MHz: 367mW
      1200MHz: 670mW
