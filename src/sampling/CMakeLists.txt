# The random draws of a sample. The simulator and the auditor each apply them with their own code.
redline_layer(sampling USES base linalg grid schema LIBRARIES $<BUILD_INTERFACE:xxHash::xxhash>)

# A fused multiply-add rounds differently, and the draws must be the same to the last bit on any machine.
target_compile_options(redline_sampling PRIVATE -ffp-contract=off)
