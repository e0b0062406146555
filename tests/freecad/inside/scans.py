"""Example scans, as a user has them in a document."""

import subprocess

import FreeCAD
import Mesh

POSE = FreeCAD.Placement(FreeCAD.Vector(100, -40, 7), FreeCAD.Rotation(FreeCAD.Vector(1, 2, 3), 50))


def mesh_of(example, *size):
    subprocess.run(["make_example", example, f"{example}.stl", *map(str, size)], check=True)
    document = FreeCAD.ActiveDocument or FreeCAD.newDocument("scan")
    document.UndoMode = 1
    item = document.addObject("Mesh::Feature", example)
    item.Mesh = Mesh.Mesh(f"{example}.stl")
    document.recompute()
    return item


def faces_of(shape, kind):
    return [face for face in shape.Faces if type(face.Surface).__name__ == kind]
