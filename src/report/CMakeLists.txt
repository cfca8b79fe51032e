redline_layer(report USES base solver grid schema formats options results
              LIBRARIES fmt::fmt nlohmann_json::nlohmann_json
              OPTIMISE -O2 COLD report.cpp risk_data.cpp run_data.cpp sweep_data.cpp sweep_rows.cpp trace_data.cpp)

# The page's files are compiled in, so that the program needs none of them at run time.
function(redline_read_files variable)
  set(text "")
  foreach(file ${ARGN})
    file(READ ${file} part)
    string(APPEND text "${part}\n")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  endforeach()
  set(${variable} "${text}" PARENT_SCOPE)
endfunction()

set(scripts text elements charts heat_map grid_map commitment_chart fleet_figures ac_figures price_duration run_answer
            run_page sweep_page rerun_box risk_page trace_page main)
list(TRANSFORM scripts REPLACE ".+" "page/\\0.js")
redline_read_files(SCRIPT ${scripts})
redline_read_files(STYLE page/style.css)
redline_read_files(CHART_JS ${CHART_JS_FILE})
redline_read_files(PAGE page/page.html)
string(CONFIGURE "${PAGE}" PAGE @ONLY)
configure_file(page/page_template.cpp.in page_template.cpp @ONLY)
target_sources(redline_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/page_template.cpp)
