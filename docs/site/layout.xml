<doxygenlayout version="1.0">
  <navindex>
    <tab type="mainpage" visible="yes" title=""/>
    <tab type="pages" visible="yes" title="" intro=""/>
    <tab type="usergroup" visible="yes" title="C API" url="files.html">
      <tab type="filelist" visible="yes" title="Headers" intro="toda/toda.h includes all the others."/>
      <tab type="classlist" visible="yes" title="Structs" intro=""/>
      <tab type="globals" visible="yes" title="All names" intro=""/>
    </tab>
  </navindex>
</doxygenlayout>
