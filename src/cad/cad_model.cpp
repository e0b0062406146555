// The kernel works in millimetres, and its IGES translator converts back to the model's unit. Its writer is driven by
// hand, to choose the digits and to get the text in place of a file.
#include "cad/cad_model.h"

#include <IGESControl_Controller.hxx>
#include <IGESControl_Writer.hxx>
#include <IGESData_IGESModel.hxx>
#include <IGESData_IGESWriter.hxx>
#include <IGESData_Protocol.hxx>
#include <IGESSelect_WorkLibrary.hxx>
#include <Interface_FloatWriter.hxx>
#include <Interface_Static.hxx>
#include <Precision.hxx>
#include <TCollection_HAsciiString.hxx>
#include <sstream>

#include "brep/measures.h"
#include "cad/bodies.h"
#include "cad/kernel.h"
#include "cad/read_back.h"

namespace nurbify {
namespace {

// One of the kernel's global settings, for as long as this lives.
class Setting {
 public:
  Setting(const char* name, const char* value) : name_(name), before_(Interface_Static::CVal(name)) {
    Interface_Static::SetCVal(name, value);
  }
  Setting(const Setting&) = delete;
  ~Setting() { Interface_Static::SetCVal(name_, before_.c_str()); }

 private:
  const char* name_;
  std::string before_;
};

// IGES holds plain ASCII.
Handle(TCollection_HAsciiString) plain_text(std::string name) {
  constexpr std::size_t longest = 60;
  name.resize(std::min(name.size(), longest));
  for (char& c : name)
    if (c < ' ' || c > '~') c = '_';
  return new TCollection_HAsciiString(name.empty() ? "model" : name.c_str());
}

// The kernel can drop trailing zeros only from short numbers, so all digits are written only where they are needed.
void set_digits(Interface_FloatWriter& numbers, bool all_digits) {
  numbers.SetFormat(all_digits ? "%.15E" : "%.12E");
  numbers.SetZeroSuppress(!all_digits);
}

}  // namespace

struct CadModel::Shape {
  const Brep& brep;
  Unit unit;
  bool all_digits;
  std::vector<Flaw> flaws;
  FileGeometry geometry;
  KernelBodies bodies;

  // `shelled` is the same B-rep, or one whose faces are in other shells.
  std::string step(const Brep& shelled, const std::vector<ShellGroup>& groups, const std::string& name) const {
    return write_step(shelled, geometry, groups, unit, all_digits ? 0 : 13, name);
  }
};

CadModel::CadModel(const Brep& brep, Unit unit, double tolerance) {
  const double scale = millimetres_in(unit);
  // Thirteen digits must place a point far more finely than the kernel's 1e-7 mm, and than the model's size.
  const Box3 box = approximate_bounds(brep);
  const double size = box.diagonal().norm();
  shape_ = std::make_unique<Shape>(Shape{brep, unit, box.center().norm() + size > std::min(1e4 / scale, 100 * size)});
  // In a model of many kilometres, the rounding of a coordinate alone would use up that 1e-7 mm.
  constexpr double finest_share = 1e-11;
  const double finest = std::max(Precision::Confusion() / scale, finest_share * size);
  shape_->geometry = file_geometry(brep, tolerance, finest, shape_->flaws);
  if (shape_->flaws.empty())
    with_kernel([&] { shape_->bodies = build_bodies(brep, shape_->geometry, scale, shape_->flaws); });
}

CadModel::~CadModel() = default;

const std::vector<Flaw>& CadModel::flaws() const { return shape_->flaws; }

std::vector<Flaw> CadModel::flaws_on_reading(double widest_gap) const {
  if (!is_delicate(shape_->brep, shape_->geometry, Precision::Confusion() / millimetres_in(shape_->unit))) return {};
  // It is single faces that the reader spoils. The way that they join has been checked already.
  constexpr std::size_t most_faces_at_once = 500;
  std::optional<Brep> parted;
  std::vector<ShellGroup> groups = shape_->bodies.groups;
  if (shape_->brep.faces.size() > 2 * most_faces_at_once) {
    parted.emplace(shape_->brep).shells = in_small_shells(shape_->brep, most_faces_at_once);
    groups.clear();
    for (int shell = 0; shell < parted->shells.size(); ++shell) groups.push_back({shell});
  }
  const Brep& brep = parted ? *parted : shape_->brep;
  std::vector<int> faces;
  for (const ShellGroup& group : groups) {
    std::vector<int> shells{group.shell};
    shells.insert(shells.end(), group.cavities.begin(), group.cavities.end());
    for (const int shell : shells) std::ranges::copy(brep.shells[shell].faces, std::back_inserter(faces));
  }
  return read_back(shape_->step(brep, groups, ""), faces, widest_gap * millimetres_in(shape_->unit));
}

std::string CadModel::step(const std::string& name) const {
  return shape_->step(shape_->brep, shape_->bodies.groups, name);
}

std::string CadModel::iges(const std::string& name) const {
  std::ostringstream text;
  with_kernel([&] {
    IGESControl_Controller::Init();
    const Setting unit("xstep.cascade.unit", "MM");
    // Only IGES's B-rep has entities for cylinders, cones, spheres and tori.
    const bool as_brep = shape_->brep.has_exact_faces();
    IGESControl_Writer translator(std::array{"MM", "CM", "M", "INCH"}[static_cast<int>(shape_->unit)], as_brep);
    if (!translator.AddShape(shape_->bodies.shape))
      throw ModelError("the CAD kernel could not express the model in IGES");
    translator.ComputeModel();
    IGESData_GlobalSection global = translator.Model()->GlobalSection();
    global.SetSendName(plain_text(name));
    global.SetFileName(plain_text(name));
    global.SetSystemId(plain_text("nurbify"));
    global.SetAuthorName(new TCollection_HAsciiString(""));
    translator.Model()->SetGlobalSection(global);
    IGESData_IGESWriter writer(translator.Model());
    set_digits(writer.FloatWriter(), shape_->all_digits || as_brep);
    writer.SendModel(IGESSelect_WorkLibrary::DefineProtocol());
    writer.Print(text);
  });
  return std::move(text).str();
}

}  // namespace nurbify
