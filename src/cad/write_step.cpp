// The topology of ISO 10303-42 and the product structure of AP214, straight from the B-rep. The kernel's own writer
// declares a mean uncertainty, leaves periodic knots unclamped, turns a fat torus into a revolution, and is slow.
#include "cad/write_step.h"

#include <fmt/chrono.h>

#include <ctime>

#include "analytic/surfaces.h"
#include "cad/step_geometry.h"

namespace nurbify {
namespace {

class StepWriter {
 public:
  StepWriter(const Brep& brep, const FileGeometry& geometry, int spline_digits)
      : brep_(brep), geometry_(geometry), shapes_(text_, spline_digits) {}

  std::string data(const std::vector<ShellGroup>& bodies, Unit unit, const std::string& name) && {
    const int definition = add_product(name), context = add_context(unit);
    add_surfaces_and_edges();
    std::vector<int> solids, sheets;
    for (const ShellGroup& body : bodies) (brep_.shells[body.shell].closed ? solids : sheets).push_back(add_body(body));
    const auto represent = [&](const char* kind, std::vector<int> items) {
      items.insert(items.begin(), shapes_.frame(Vec3::Zero(), Vec3::UnitZ(), Vec3::UnitX()));
      return text_.add("{}SHAPE_REPRESENTATION({},{},#{})", kind, name, StepText::references(items), context);
    };
    std::vector<int> parts;
    if (!solids.empty()) parts.push_back(represent("ADVANCED_BREP_", solids));
    if (!sheets.empty()) parts.push_back(represent("MANIFOLD_SURFACE_", sheets));
    const int whole = parts.size() == 1 ? parts[0] : represent("", {});
    text_.add("SHAPE_DEFINITION_REPRESENTATION(#{},#{})", definition, whole);
    for (const int part : parts)
      if (part != whole) text_.add("SHAPE_REPRESENTATION_RELATIONSHIP('','',#{},#{})", whole, part);
    return text_.text();
  }

 private:
  int add_product(const std::string& name) {
    const int application = text_.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
    text_.add("APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,#{})", application);
    const int product =
        text_.add("PRODUCT({0},{0},'',(#{1}))", name, text_.add("PRODUCT_CONTEXT('',#{},'mechanical')", application));
    text_.add("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#{}))", product);
    const int formation = text_.add("PRODUCT_DEFINITION_FORMATION('','',#{})", product);
    const int stage = text_.add("PRODUCT_DEFINITION_CONTEXT('part definition',#{},'design')", application);
    return text_.add("PRODUCT_DEFINITION_SHAPE('','',#{})",
                     text_.add("PRODUCT_DEFINITION('design','',#{},#{})", formation, stage));
  }

  int add_context(Unit unit) {
    const char* prefix = unit == Unit::metre ? "$" : unit == Unit::centimetre ? ".CENTI." : ".MILLI.";
    int length = text_.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({},.METRE.))", prefix);
    if (unit == Unit::inch) {
      const int size = text_.add("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#{})", length);
      length = text_.add("(CONVERSION_BASED_UNIT('INCH',#{})LENGTH_UNIT()NAMED_UNIT(#{}))", size,
                         text_.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)"));
    }
    const int angle = text_.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
    const int solid_angle = text_.add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())");
    const int uncertainty =
        text_.add("UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),#{},'distance_accuracy_value','widest gap')",
                  StepText::real(geometry_.widest_tolerance(), 3), length);
    return text_.add(
        "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#{}))"
        "GLOBAL_UNIT_ASSIGNED_CONTEXT((#{},#{},#{}))REPRESENTATION_CONTEXT('','3D'))",
        uncertainty, length, angle, solid_angle);
  }

  void add_surfaces_and_edges() {
    // A model without exact faces is all splines, as its user expects.
    const bool is_part = brep_.has_exact_faces();
    for (std::size_t i = 0; i < brep_.faces.size(); ++i) {
      const std::optional<ExactSurface>& exact = brep_.faces[i].exact;
      const std::optional<Extrusion> extrusion = is_part && !exact ? as_extrusion(geometry_.splines[i]) : std::nullopt;
      const std::optional<Revolution>& revolution = revolutions_.emplace_back(
          is_part && !exact && !extrusion ? as_revolution(geometry_.splines[i]) : std::nullopt);
      surfaces_.push_back(exact        ? shapes_.surface(*exact)
                          : extrusion  ? shapes_.surface(*extrusion)
                          : revolution ? shapes_.surface(*revolution)
                                       : shapes_.surface(geometry_.splines[i]));
      v_scales_.push_back(exact ? std::cos(exact->half_angle) : extrusion ? extrusion->velocity.norm() : 1);
    }
    std::vector<int> vertices;
    for (const Vec3& point : brep_.vertices)
      vertices.push_back(text_.add("VERTEX_POINT('',#{})", shapes_.point(point)));
    for (std::size_t i = 0; i < brep_.edges.size(); ++i) {
      const Brep::Edge& edge = brep_.edges[i];
      edges_.push_back(edge.pole ? 0
                                 : text_.add("EDGE_CURVE('',#{},#{},#{},.T.)", vertices[edge.from], vertices[edge.to],
                                             add_curve(edge, geometry_.curves[i])));
    }
  }

  // Readers project onto planes themselves.
  int add_curve(const Brep::Edge& edge, const EdgeCurve& curve) {
    const int in_space = shapes_.curve(curve);
    std::vector<int> trims;
    for (const Brep::Use& use : {edge.first, edge.second}) {
      if (use.face < 0) continue;
      const Brep::Face& face = brep_.faces[use.face];
      if (face.exact && is_plane(*face.exact)) continue;
      if (plane_context_ == 0)
        plane_context_ = text_.add(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(2)PARAMETRIC_REPRESENTATION_CONTEXT()REPRESENTATION_CONTEXT('','2D'))");
      Curve2 in_file = file_trim(face, brep_[use], v_scales_[use.face]);
      if (const std::optional<Revolution>& revolution = revolutions_[use.face])
        for (Vec2& point : in_file.points) point = revolution->in_file(point);
      const int trim = shapes_.trim(in_file, face.exact && curve.type != CurveType::spline);
      trims.push_back(text_.add("PCURVE('',#{},#{})", surfaces_[use.face],
                                text_.add("DEFINITIONAL_REPRESENTATION('',(#{}),#{})", trim, plane_context_)));
    }
    if (trims.empty()) return in_space;
    return text_.add("{}_CURVE('',#{},{},.CURVE_3D.)", edge.first.face == edge.second.face ? "SEAM" : "SURFACE",
                     in_space, StepText::references(trims));
  }

  int add_face(int index, bool turned) {
    const Brep::Face& face = brep_.faces[index];
    std::vector<int> bounds;
    for (const Brep::Loop& loop : face.loops) {
      std::vector<int> uses;
      for (const Brep::Coedge& coedge : loop)
        if (!brep_.edges[coedge.edge].pole)
          uses.push_back(
              text_.add("ORIENTED_EDGE('',*,*,#{},{})", edges_[coedge.edge], StepText::logical(!coedge.reversed)));
      bounds.push_back(text_.add("FACE_{}BOUND('',#{},{})", bounds.empty() ? "OUTER_" : "",
                                 text_.add("EDGE_LOOP('',{})", StepText::references(uses)),
                                 StepText::logical(!turned)));
    }
    return text_.add("ADVANCED_FACE('',{},#{},{})", StepText::references(bounds), surfaces_[index],
                     StepText::logical((face.exact && face.exact->hollow) == turned));
  }

  int add_shell(int index, bool turned) {
    std::vector<int> faces;
    for (const int face : brep_.shells[index].faces) faces.push_back(add_face(face, turned));
    return text_.add("{}_SHELL('',{})", brep_.shells[index].closed ? "CLOSED" : "OPEN", StepText::references(faces));
  }

  // A cavity is written facing out of itself, and then used reversed.
  int add_body(const ShellGroup& body) {
    const int shell = add_shell(body.shell, false);
    if (!brep_.shells[body.shell].closed) return text_.add("SHELL_BASED_SURFACE_MODEL('',(#{}))", shell);
    std::vector<int> voids;
    for (const int cavity : body.cavities)
      voids.push_back(text_.add("ORIENTED_CLOSED_SHELL('',*,#{},.F.)", add_shell(cavity, true)));
    if (voids.empty()) return text_.add("MANIFOLD_SOLID_BREP('',#{})", shell);
    return text_.add("BREP_WITH_VOIDS('',#{},{})", shell, StepText::references(voids));
  }

  const Brep& brep_;
  const FileGeometry& geometry_;
  StepText text_;
  StepGeometry shapes_;
  std::vector<int> surfaces_, edges_;
  std::vector<double> v_scales_;  ///< from each face's v to that of its surface in the file
  std::vector<std::optional<Revolution>> revolutions_;
  int plane_context_ = 0;
};

}  // namespace

std::string write_step(const Brep& brep, const FileGeometry& geometry, const std::vector<ShellGroup>& bodies, Unit unit,
                       int spline_digits, const std::string& name) {
  const std::string quoted = step_string(name.empty() ? "model" : name);
  return fmt::format(
      "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('A model fitted to a scan'),'2;1');\n"
      "FILE_NAME({},'{:%Y-%m-%dT%H:%M:%S}Z',(''),(''),'nurbify','nurbify','');\n"
      "FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
      quoted, fmt::gmtime(std::time(nullptr)), StepWriter(brep, geometry, spline_digits).data(bodies, unit, quoted));
}

}  // namespace nurbify
