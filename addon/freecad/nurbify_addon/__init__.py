"""nurbify in FreeCAD. It runs the command as a separate process, since FreeCAD brings its own Python and kernel."""
