"""FreeCAD imports this as it starts."""

from pathlib import Path

import FreeCADGui


class NurbifyWorkbench(FreeCADGui.Workbench):  # type: ignore[misc]
    MenuText = "nurbify"
    ToolTip = "Turn a mesh or a point cloud into a solid"
    Icon = str(Path(__file__).with_name("fit.svg"))

    def Initialize(self) -> None:
        from .commands import COMMANDS

        for name, command in COMMANDS.items():
            FreeCADGui.addCommand(name, command)
        self.appendToolbar("nurbify", list(COMMANDS))
        self.appendMenu("nurbify", list(COMMANDS))

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"


FreeCADGui.addWorkbench(NurbifyWorkbench())
