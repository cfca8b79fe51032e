# What a user can ask for, from flags, study files or Python. It is below `results`, since a result records it.
redline_layer(options USES base grid schema formats
              LIBRARIES fmt::fmt tomlplusplus::tomlplusplus
              OPTIMISE -Og)
