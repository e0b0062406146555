"""Sketches, pockets, fillets and cuts on fitted solids."""

import math

import FreeCAD
import Part
import pytest
from freecad.nurbify_addon.document import Fit
from freecad.nurbify_addon.settings import Settings
from scans import faces_of, mesh_of


def computed(feature):
    feature.Document.recompute()
    assert feature.isValid() and feature.Shape.isValid() and feature.Shape.Solids, feature.Name
    return feature


def name_of(element, shape):
    elements = shape.Faces if element.ShapeType == "Face" else shape.Edges
    return f"{element.ShapeType}{1 + [other.isSame(element) for other in elements].index(True)}"


def pocket_and_fillet(solid, place):
    """A pocket of radius 3 and depth 2 in the flat face at the place, and a fillet of 1 round its rim."""
    body = solid.Document.addObject("PartDesign::Body", "Body")
    body.BaseFeature = solid
    base = computed(body).Group[0]
    (face,) = [face for face in faces_of(base.Shape, "Plane") if face.isInside(place, 1e-3, True)]
    sketch = body.newObject("Sketcher::SketchObject", "Sketch")
    support = "AttachmentSupport" if hasattr(sketch, "AttachmentSupport") else "Support"
    setattr(sketch, support, (base, name_of(face, base.Shape)))
    sketch.MapMode = "FlatFace"
    solid.Document.recompute()
    centre = sketch.Placement.inverse().multVec(place)
    sketch.addGeometry(Part.Circle(FreeCAD.Vector(centre.x, centre.y, 0), FreeCAD.Vector(0, 0, 1), 3))
    pocket = body.newObject("PartDesign::Pocket", "Pocket")
    pocket.Profile, pocket.Length = sketch, 2
    assert len(computed(pocket).Shape.Faces) == len(solid.Shape.Faces) + 2
    walls = [face for face in faces_of(pocket.Shape, "Cylinder") if (face.CenterOfMass - place).Length < 1.01]
    assert [wall.Area for wall in walls] == pytest.approx([12 * math.pi])

    (rim,) = [edge for edge in pocket.Shape.Edges if (edge.CenterOfMass - place).Length < 1e-2]
    fillet = body.newObject("PartDesign::Fillet", "Fillet")
    fillet.Base, fillet.Radius = (pocket, [name_of(rim, pocket.Shape)]), 1
    assert len(faces_of(computed(fillet).Shape, "Toroid")) == len(faces_of(solid.Shape, "Toroid")) + 1


def cut_above(solid, height):
    box = solid.Document.addObject("Part::Box", "Box")
    box.Length = box.Width = box.Height = 1000
    box.Placement.Base = FreeCAD.Vector(-500, -500, height)
    cut = solid.Document.addObject("Part::Cut", "Cut")
    cut.Base, cut.Tool = solid, box
    rest = solid.Shape.common(computed(box).Shape)
    assert rest.Volume > 0 and computed(cut).Shape.Volume + rest.Volume == pytest.approx(solid.Shape.Volume, rel=2e-3)
    return cut


def check_a_part_takes_a_pocket_fillets_and_a_cut():
    part = Fit(mesh_of("bracket"), Settings()).finish()
    pocket_and_fillet(part, FreeCAD.Vector(-10, 10, 5))
    fillets = part.Document.addObject("Part::Fillet", "Fillets")
    fillets.Base = part
    (bore,) = [face for face in faces_of(part.Shape, "Cylinder") if abs(face.Surface.Radius - 10) < 1e-3]
    rims = [edge for edge in bore.Edges if type(edge.Curve).__name__ == "Circle"]
    fillets.Edges = [(int(name_of(rim, part.Shape)[4:]), 1, 1) for rim in rims]
    assert len(faces_of(computed(fillets).Shape, "Toroid")) == 2
    cut_above(part, 41)


def check_a_bone_takes_a_cut_and_then_a_pocket_and_a_fillet():
    stump = cut_above(Fit(mesh_of("femur", 20000), Settings()).finish(), 200)
    (section,) = faces_of(stump.Shape, "Plane")
    pocket_and_fillet(stump, section.CenterOfMass)
