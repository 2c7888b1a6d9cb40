# Rockchip RK3399: four Cortex-A53 and two Cortex-A72 cores, with one clock for each cluster.
#
# The figures follow from its Linux device tree (arch/arm64/boot/dts/rockchip/rk3399.dtsi and
# rk3399-opp.dtsi), whose voltages differ between kernel versions. They are a model, not
# measurements:
#   power           dynamic-power-coefficient (100 and 436 uW/MHz/V^2) * frequency * voltage^2
#   work_per_cycle  capacity-dmips-mhz (485 and 1024) / 1024
# The device tree gives no static or idle power, so there is none here.
version: 1
clusters:
  - name: a53
    cores: 4
    shared_clock: true
    work_per_cycle: 0.4736328125
    levels:
      408MHz: 26.112mW    # 0.8 V
      600MHz: 38.4mW      # 0.8 V
      816MHz: 58.956mW    # 0.85 V
      1008MHz: 86.247mW   # 0.925 V
      1200MHz: 120mW      # 1 V
      1416MHz: 179.212mW  # 1.125 V
  - name: a72
    cores: 2
    shared_clock: true
    work_per_cycle: 1
    levels:
      408MHz: 113.848mW    # 0.8 V
      600MHz: 167.424mW    # 0.8 V
      816MHz: 242.15mW     # 0.825 V
      1008MHz: 336.483mW   # 0.875 V
      1200MHz: 472.188mW   # 0.95 V
      1416MHz: 648.631mW   # 1.025 V
      1608MHz: 848.316mW   # 1.1 V
      1800MHz: 1130.112mW  # 1.2 V
