"""The two buttons."""

from pathlib import Path

import FreeCADGui

from .document import DocumentObject, is_result, is_scan
from .panel import Panel, show_report

FOLDER = Path(__file__).parent


def selected() -> DocumentObject:
    selection = FreeCADGui.Selection.getSelection()
    return selection[0] if len(selection) == 1 else None


class FitCommand:
    def GetResources(self) -> dict[str, str]:
        tip = "Turn the selected mesh or point cloud into a CAD model, or fit the selected result again"
        return {"MenuText": "Fit solid", "ToolTip": tip, "Pixmap": str(FOLDER / "fit.svg")}

    def IsActive(self) -> bool:
        item = selected()
        return item is not None and (is_scan(item) or is_result(item)) and not FreeCADGui.Control.activeDialog()

    def Activated(self) -> None:
        FreeCADGui.Control.showDialog(Panel(selected()))


class ReportCommand:
    def GetResources(self) -> dict[str, str]:
        tip = "Show how far the selected result lies from its scan"
        return {"MenuText": "Show report", "ToolTip": tip, "Pixmap": str(FOLDER / "report.svg")}

    def IsActive(self) -> bool:
        return is_result(selected())

    def Activated(self) -> None:
        show_report(selected())


COMMANDS = {"Nurbify_Fit": FitCommand(), "Nurbify_Report": ReportCommand()}
