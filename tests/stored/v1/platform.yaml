# Frozen. A version 1 platform in its short form, without a version.
cores: 2
levels: {600MHz: 40mW, 1.2GHz: 0.2}
idlePower: 500uW
