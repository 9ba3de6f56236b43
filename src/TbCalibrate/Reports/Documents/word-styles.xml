<w:styles xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
  <w:docDefaults>
    <w:rPrDefault>
      <w:rPr>
        <w:rFonts
          w:ascii="Times New Roman"
          w:hAnsi="Times New Roman"
          w:cs="Times New Roman"
        /><w:sz w:val="22" /><w:lang w:val="en-GB" />
      </w:rPr>
    </w:rPrDefault>
    <w:pPrDefault>
      <w:pPr>
        <w:spacing w:after="160" w:line="276" w:lineRule="auto" />
      </w:pPr>
    </w:pPrDefault>
  </w:docDefaults>
  <w:style w:type="paragraph" w:default="1" w:styleId="Normal">
    <w:name w:val="Normal" /><w:qFormat />
  </w:style>
  <w:style w:type="paragraph" w:styleId="Title">
    <w:name w:val="Title" /><w:basedOn w:val="Normal" /><w:qFormat />
    <w:pPr>
      <w:spacing w:after="240" />
    </w:pPr><w:rPr><w:b /><w:sz w:val="32" /></w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:styleId="Heading1">
    <w:name w:val="heading 1" /><w:basedOn w:val="Normal" /><w:next w:val="Normal" /><w:qFormat />
    <w:pPr>
      <w:keepNext /><w:spacing w:before="320" w:after="100" /><w:outlineLvl w:val="0" />
    </w:pPr><w:rPr><w:b /><w:sz w:val="26" /></w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:styleId="Caption">
    <w:name w:val="caption" /><w:basedOn w:val="Normal" /><w:qFormat />
    <w:pPr>
      <w:keepLines /><w:spacing w:before="200" w:after="120" w:line="240" w:lineRule="auto" />
    </w:pPr><w:rPr>
      <w:sz w:val="20" />
    </w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="Figure">
    <w:name w:val="Figure" /><w:basedOn w:val="Normal" />
    <w:pPr>
      <w:keepNext /><w:spacing
        w:before="240"
        w:after="0"
        w:line="240"
        w:lineRule="auto"
      /><w:jc w:val="center" />
    </w:pPr>
  </w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="TableText">
    <w:name w:val="Table Text" /><w:basedOn w:val="Normal" />
    <w:pPr>
      <w:spacing w:before="30" w:after="30" w:line="240" w:lineRule="auto" />
    </w:pPr><w:rPr>
      <w:sz w:val="18" />
    </w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="TableNote">
    <w:name w:val="Table Note" /><w:basedOn w:val="Normal" />
    <w:pPr>
      <w:spacing
        w:before="80"
        w:after="240"
        w:line="240"
        w:lineRule="auto"
      /><w:contextualSpacing />
    </w:pPr><w:rPr>
      <w:sz w:val="17" />
    </w:rPr>
  </w:style>
  <w:style w:type="table" w:customStyle="1" w:styleId="Journal">
    <w:name w:val="Journal" />
    <w:tblPr>
      <w:tblBorders>
        <w:top w:val="single" w:sz="8" /><w:bottom w:val="single" w:sz="8" />
      </w:tblBorders>
      <w:tblCellMar><w:left w:w="80" w:type="dxa" /><w:right w:w="80" w:type="dxa" /></w:tblCellMar>
    </w:tblPr>
  </w:style>
</w:styles>
