// The kernel works in millimetres, and its translators convert back to the model's unit. Their own writers are driven
// by hand, to choose the digits and to get the text in place of a file.
#include "cad/cad_model.h"

#include <APIHeaderSection_MakeHeader.hxx>
#include <IGESControl_Controller.hxx>
#include <IGESControl_Writer.hxx>
#include <IGESData_IGESModel.hxx>
#include <IGESData_IGESWriter.hxx>
#include <IGESData_Protocol.hxx>
#include <IGESSelect_WorkLibrary.hxx>
#include <Interface_FloatWriter.hxx>
#include <Interface_Static.hxx>
#include <STEPControl_Controller.hxx>
#include <STEPControl_Writer.hxx>
#include <StepBasic_Product.hxx>
#include <StepData_Protocol.hxx>
#include <StepData_StepModel.hxx>
#include <StepData_StepWriter.hxx>
#include <TCollection_HAsciiString.hxx>
#include <sstream>

#include "cad/bodies.h"
#include "cad/kernel.h"
#include "spline/check_model.h"

namespace nurbify {
namespace {

struct UnitOfLength {
  double millimetres;
  const char* name;
};

UnitOfLength describe(Unit unit) {
  return {millimetres_in(unit), std::array{"MM", "CM", "M", "INCH"}[static_cast<int>(unit)]};
}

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

// Both formats hold plain ASCII, and STEP gives quotes and backslashes a meaning.
Handle(TCollection_HAsciiString) plain_text(std::string name) {
  constexpr std::size_t longest = 60;
  name.resize(std::min(name.size(), longest));
  for (char& c : name)
    if (c < ' ' || c > '~' || c == '\'' || c == '\\') c = '_';
  return new TCollection_HAsciiString(name.empty() ? "model" : name.c_str());
}

// The kernel can drop trailing zeros only from short numbers, so all digits are written only where they are needed.
void set_digits(Interface_FloatWriter& numbers, bool all_digits) {
  numbers.SetFormat(all_digits ? "%.15E" : "%.12E");
  numbers.SetZeroSuppress(!all_digits);
}

}  // namespace

struct CadModel::Shape {
  TopoDS_Shape shape;
  UnitOfLength unit;
  bool all_digits;
};

CadModel::CadModel(const Model& model, double tolerance) {
  const UnitOfLength unit = describe(model.unit);
  Model scaled = model;
  for (Face& face : scaled.faces)
    for (Vec3& point : face.surface.points) point *= unit.millimetres;
  // Thirteen digits must place a point far more finely than the kernel's 1e-7 mm, and than the model's size.
  const Box3 box = approximate_bounds(scaled);
  const bool all_digits = box.center().norm() + box.diagonal().norm() > std::min(1e4, 100 * box.diagonal().norm());
  with_kernel([&] {
    shape_ = std::make_unique<Shape>(Shape{build_shape(scaled, tolerance * unit.millimetres), unit, all_digits});
  });
}

CadModel::~CadModel() = default;

std::string CadModel::step(const std::string& name) const {
  std::ostringstream text;
  with_kernel([&] {
    STEPControl_Controller::Init();
    const Setting settings[] = {{"xstep.cascade.unit", "MM"},
                                {"write.step.unit", shape_->unit.name},
                                {"write.step.schema", "AP214IS"},
                                {"write.step.assembly", "Off"},
                                {"write.surfacecurve.mode", "On"}};
    STEPControl_Writer translator;
    if (translator.Transfer(shape_->shape, STEPControl_AsIs) != IFSelect_RetDone)
      throw ModelError("the CAD kernel could not express the model in STEP");
    const Handle(StepData_StepModel) file = translator.Model();
    for (int i = 1; i <= file->NbEntities(); ++i) {
      if (const auto product = Handle(StepBasic_Product)::DownCast(file->Value(i))) {
        product->SetId(plain_text(name));
        product->SetName(plain_text(name));
      }
    }
    APIHeaderSection_MakeHeader header(file);
    header.SetName(plain_text(name));
    header.SetOriginatingSystem(plain_text("nurbify"));
    header.SetAuthorValue(1, new TCollection_HAsciiString(""));
    header.SetOrganizationValue(1, new TCollection_HAsciiString(""));
    StepData_StepWriter writer(file);
    set_digits(writer.FloatWriter(), shape_->all_digits);
    writer.SendModel(Handle(StepData_Protocol)::DownCast(file->Protocol()));
    writer.Print(text);
  });
  return std::move(text).str();
}

std::string CadModel::iges(const std::string& name) const {
  std::ostringstream text;
  with_kernel([&] {
    IGESControl_Controller::Init();
    const Setting unit("xstep.cascade.unit", "MM");
    constexpr int as_trimmed_surfaces = 0;
    IGESControl_Writer translator(shape_->unit.name, as_trimmed_surfaces);
    if (!translator.AddShape(shape_->shape)) throw ModelError("the CAD kernel could not express the model in IGES");
    translator.ComputeModel();
    IGESData_GlobalSection global = translator.Model()->GlobalSection();
    global.SetSendName(plain_text(name));
    global.SetFileName(plain_text(name));
    global.SetSystemId(plain_text("nurbify"));
    global.SetAuthorName(new TCollection_HAsciiString(""));
    translator.Model()->SetGlobalSection(global);
    IGESData_IGESWriter writer(translator.Model());
    set_digits(writer.FloatWriter(), shape_->all_digits);
    writer.SendModel(IGESSelect_WorkLibrary::DefineProtocol());
    writer.Print(text);
  });
  return std::move(text).str();
}

}  // namespace nurbify
