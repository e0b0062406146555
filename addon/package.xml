<?xml version="1.0" encoding="UTF-8" standalone="no" ?>
<package format="1" xmlns="https://wiki.freecad.org/Package_Metadata">
  <name>nurbify</name>
  <description>Turns a mesh or a point cloud into a solid with exact and smooth faces. Needs the nurbify command.</description>
  <version>0.1.0</version>
  <maintainer email="">The nurbify developers</maintainer>
  <license>MIT</license>
  <icon>freecad/nurbify_addon/fit.svg</icon>
  <freecadmin>0.20.0</freecadmin>
  <content>
    <workbench>
      <classname>NurbifyWorkbench</classname>
      <subdirectory>./</subdirectory>
      <tag>reverse engineering</tag>
    </workbench>
  </content>
</package>
