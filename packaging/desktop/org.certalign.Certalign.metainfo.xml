<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.certalign.Certalign</id>
  <name>Certalign</name>
  <summary>Align two scans, with a proof that the pose is optimal</summary>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT</project_license>
  <developer_name>The Certalign authors</developer_name>
  <description>
    <p>
      Certalign finds the pose that puts one point cloud onto another. It needs no first guess and
      no settings, proves that no pose fits the matched points better, and says in plain words
      whether to trust the result.
    </p>
    <p>
      The window shows the search as it runs, and has tools to inspect a registration, tune its
      threshold and teach the methods behind it.
    </p>
  </description>
  <launchable type="desktop-id">certalign.desktop</launchable>
  <provides>
    <binary>certalign</binary>
    <binary>certalign-cli</binary>
    <mediatype>application/x-certalign</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
