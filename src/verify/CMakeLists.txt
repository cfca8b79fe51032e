# The auditor shares no computation with what it audits.
redline_layer(verify USES base grid schema sampling formats options results
              LIBRARIES Eigen3::Eigen fmt::fmt
              OPTIMISE -O2)
redline_forbid_includes(IN verify OF solver grid/dc model dispatch simulation)
