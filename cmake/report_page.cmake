# Joins src/report/page/ and the system's three.js into the one string that every report is made from.
find_file(NURBIFY_THREE_JS three.min.js PATHS /usr/share/javascript/three REQUIRED)

set(page ${PROJECT_SOURCE_DIR}/src/report/page)
# Each script may use those before it.
set(scripts data.js scales.js orbit.js scene.js chart.js picking.js panel.js features.js section.js print.js main.js)
list(TRANSFORM scripts PREPEND ${page}/)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
  ${page}/page.html ${page}/page.css ${scripts} ${NURBIFY_THREE_JS})

block()
  file(READ ${page}/page.css STYLE)
  file(READ ${NURBIFY_THREE_JS} THREE)
  string(REGEX REPLACE "//# sourceMappingURL=[^\n]*" "" THREE "${THREE}")
  foreach(script IN LISTS scripts)
    file(READ ${script} text)
    string(APPEND SCRIPTS "${text}\n")
  endforeach()
  file(READ ${page}/page.html PAGE)
  string(CONFIGURE "${PAGE}" PAGE @ONLY)
  file(CONFIGURE OUTPUT report_page.cpp @ONLY CONTENT [[
#include <string_view>
namespace nurbify {
extern const std::string_view report_page;
constexpr char text[] = R"nurbify_page(@PAGE@)nurbify_page";
const std::string_view report_page(text, sizeof text - 1);
}
]])
endblock()
target_sources(nurbify_report PRIVATE ${PROJECT_BINARY_DIR}/report_page.cpp)
