// Each mistake gives one error, on the text that is wrong, and is silent once mended.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { entity, mappings, only, orm, outcome, project } from "./support.mjs";

const CLASSES = `class Book { id!: number; title!: string; pages!: number; shelf!: Shelf; tags!: Map<string, string> }
  class Shelf { id!: number; books!: Book[] }
  class Novel extends Book {}
  @Entity class Bystander { @Id id!: number }`;

const XML = `<sequence-generator name="ids" allocation-size="10"/>
  <entity class="Book" access="FIELD">
    <table name="BOOK"><unique-constraint><column-name>TITLE</column-name></unique-constraint></table>
    <inheritance strategy="SINGLE_TABLE"/>
    <discriminator-value>B</discriminator-value>
    <table-generator name="rows"/>
    <attributes>
      <id name="id"><generated-value generator="ids"/></id>
      <basic name="title"><column name="TITLE" length="80" nullable="false"/></basic>
      <many-to-one name="shelf"><join-column name="SHELF"/><cascade><cascade-all/></cascade></many-to-one>
      <element-collection name="tags"><map-key-column name="K"/></element-collection>
    </attributes>
  </entity>
  <entity class="Novel"><discriminator-value>N</discriminator-value></entity>
  <entity class="Shelf">
    <attributes><id name="id"><generated-value generator="rows"/></id><one-to-many name="books" mapped-by="shelf"/></attributes>
  </entity>`;

function edited(from, to) {
  assert.ok(orm(XML).includes(from), from);
  return { ...project(CLASSES), "orm.xml": orm(XML).replaceAll(from, to) };
}

test("the file that the mistakes are made in is sound", () => {
  assert.equal(Object.keys(mappings(project(CLASSES, XML))), ["Book", "Shelf", "Novel", "Bystander"]);
});

const KEY_COLUMN = '<map-key-column name="K"/>';
const JOIN = '<join-column name="SHELF"/>';

/** In each row: the code, the text to replace, what with, the text that the error is on, and its message. */
const IN_A_CLASS = [
  [77203, "<table name", "<table nmae", "nmae", /^<table> has no attribute "nmae"\. Did you mean "name"\?$/],
  [77203, "<inheritance ", "<inheritence ", '<inheritence strategy="SINGLE_TABLE"/>', /Did you mean "inheritance"/],
  [77203, "many-to-one", "many-to-on", '<many-to-on name="shelf">', /<attributes> has no element .*"many-to-one"/],
  [77203, '<basic name="title"', '<basic naem="title"', "naem", /Did you mean "name"/],
  [77203, '<table-generator name="rows"', '<table-generater name="rows"', '<table-generater name="rows"/>', /mean/],
  [77203, "<column-name>", "<name>U</name><column-name>", "<name>", /Write it as an attribute, name=/],
  [77203, '<basic name="title"', '<basic name="title" column="T"', "column", /Write it as an element, <column>/],
  [77203, JOIN, "<lob/>", "<lob/>", /Its elements are cascade, join-column, foreign-key, join-table\./],
  [77203, JOIN, "<named-query/>", "<named-query/>", /<many-to-one> has no element <named-query>/],
  [77203, JOIN, '<x:join-column xmlns:x="urn:x"/>', '<x:join-column xmlns:x="urn:x"/>', /namespace "urn:x"/],
  [77203, 'length="80"', 'constructor="80"', "constructor", /has no attribute "constructor"/],
  [77205, "</table>", "<check-constraint/></table>", "<check-constraint/>", /needs a value for "constraint"/],
  [77206, '"false"/></basic>', '"false" comment="a"><comment>b</comment></column></basic>', "b", /comment already/],
  [77207, '"false"/></basic>', '"false"/><convert converter="Caps"/></basic>', '"Caps"', /matches no class/],
  [77207, KEY_COLUMN, '<map-key-class class="Shelve"/>', '"Shelve"', /Did you mean ".\/model#Shelf"/],
  [77205, '"80"', '"8O"', '"8O"', /^"length" of <column> must be a whole number, but is "8O"\.$/],
  [77205, '"80"', '""', '""', /must be a whole number/],
  [77205, '"false"', '"False"', '"False"', /true or false, but is "False"\. Did you mean "false"\?/],
  [77205, "SINGLE_TABLE", "joined", '"joined"', /one of SINGLE_TABLE, JOINED, .*Did you mean "JOINED"/],
  [77205, "FIELD", "FEILD", '"FEILD"', /Did you mean "FIELD"/],
  [77205, KEY_COLUMN, "<temporal>\n DAY </temporal>", "DAY", /^<temporal> must be one of DATE/],
  [77205, KEY_COLUMN, "<temporal/>", "<temporal/>", /<temporal> needs a value/],
  [77205, '<basic name="title">', "<basic>", "<basic>", /<basic> needs a value for "name"/],
  [77205, "<column-name>TITLE</column-name>", "", "<unique-constraint>", /needs a <column-name>/],
  [77205, "</table>", "</table> <!-- more --> ... ", "...", /<entity> holds no text/],
  [77205, JOIN, "<join-column>SHELF</join-column>", "SHELF", /Use the attribute "name"/],
  [77206, "</table>", "</table><table/>", "<table/>", /<entity> has more than one <table>/],
  [77206, "</basic>", "</basic><transient name='title'/>", "'title'", /"title" is mapped twice/],
  [77206, JOIN, "<join-column><foreign-key/></join-column><foreign-key />", "<foreign-key />", /already/],
  [
    77206,
    '<entity class="Novel">',
    '<embeddable class="x.Book"/><entity class="Novel">',
    '"x.Book"',
    /Book is mapped twice/,
  ],
  [77208, 'name="shelf"', 'name="shlef"', '"shlef"', /^Book has no field or getter "shlef".*Did you mean "shelf"\?$/],
  [77208, "</basic>", '</basic><basic name="cache"/>', '"cache"', /Declare it in the class/],
  [77208, "</basic>", '</basic><transient name="page"/>', '"page"', /Did you mean "pages"/],
];

const OUTSIDE_CLASSES = [
  [77202, '<table name="BOOK">', '<table="BOOK">', "=", /^The XML is malformed: disallowed character in tag name\.$/],
  [77202, 'length="80"', "length=80", "8", /unquoted attribute value/],
  [77202, "</table>", "", "</entity>", /<\/entity> comes while <table> is still open/],
  [77202, "</entity-mappings>", "", /^<entity-mappings /, /<entity-mappings> is never closed/],
  [77202, "</table>", "</table><!-- so far", "<!--", /this <!-- is never closed/],
  [77202, ">B<", ">B&B<", "&", /Write &amp; for an ampersand/],
  [77202, ">B<", ">&lt;&nbsp;<", "&", /no character reference or predefined entity/],
  [77202, "</entity-mappings>", '<entity class="A', "<entity", /this <entity is never closed/],
  [77202, '"BOOK">', '"BOOK>', "<", /lacks its closing quote/],
  [77202, 'mapped-by="shelf"', 'target-entity="A" target-entity="B"', ">", /duplicate attribute: target-entity/],
  [77202, "<inheritance", "<x:inheritance", ">", /unbound namespace prefix: "x"/],
  [77203, "jakarta.ee", "jakarta.org", /^<entity-mappings /, /not a namespace of orm\.xml\. Did you mean "https/],
  [77203, "entity-mappings", "persistence", /^<persistence /, /This is a persistence\.xml/],
  [77203, "<sequence-generator ", "<shema>S</shema><sequence-generator ", "<shema>", /Did you mean "schema"/],
  [77203, '<entity class="Shelf"', '<entity clas="Shelf"', "clas", /Did you mean "class"/],
  [77205, "</entity-mappings>", "<converter/></entity-mappings>", "<converter/>", /needs a value for "class"/],
  [77204, '"3.2"', '"4.0"', '"4.0"', /Version 4\.0 .* one of 1\.0, .*3\.2\.$/],
  [77205, 'name="ids" allocation-size="10"', "", "<sequence-generator />", /found by its name/],
];

for (const [rows, bystander] of [
  [IN_A_CLASS, "entity"],
  [OUTSIDE_CLASSES, "broken"],
]) {
  for (const [code, from, to, on, message] of rows) {
    test(`${code} for ${to || `no ${from}`}`, () => {
      const files = edited(from, to);
      const text = on instanceof RegExp ? files["orm.xml"].split("\n")[0] : on;
      const { Book, Novel, Bystander } = only(files, code, text, message).mappings;
      assert.equal([Book?.kind ?? "broken", Novel?.kind ?? "broken", Bystander.kind], ["broken", "broken", bystander]);
    });
  }
}

const OF_THE_MAPPING = [
  [77601, '<id name="id"><generated-value generator="ids"/></id>', "", '"Book"', /no id\. Add <id> to "id"/],
  [77606, 'generator="ids"', 'generator="idz"', '"idz"', /Did you mean "ids"/],
  [77501, 'name="SHELF"', 'name="PAGES"', '"PAGES"', /both write the column/],
  [77402, ">TITLE<", "> TITEL <", "TITEL", /TITEL/],
  [77403, 'length="80"', 'table="MORE"', '"MORE"', /Declare it with <secondary-table>/],
  [77408, '<entity class="Shelf">', '<entity class="Shelf"><table name="bystander"/>', '"bystander"', /is both/],
  [77303, 'class="Shelf"', 'class="Shelf" name="Bystander"', '"Bystander"', /<entity name="OtherName">/],
  [
    77503,
    /<element-collection.*/.exec(XML)[0],
    "",
    '"Book"',
    /"tags" .* Add <element-collection> or <column type="json">/,
  ],
  [77504, "</basic>", '</basic><basic name="pages"><lob/></basic>', "<lob/>", /^<lob> is for a string/],
  [
    77701,
    "<discriminator-value>N",
    '<table name="N"/><discriminator-value>N',
    '<table name="N"/>',
    /<inheritance strategy="JOINED">/,
  ],
  [77704, ">N<", ">B<", "B", /another <discriminator-value>/],
  [77802, 'mapped-by="shelf"', 'mapped-by="shelve"', '"shelve"', /Did you mean "shelf"/],
  [77804, JOIN, `${JOIN}<join-column name="TWO"/>`, '<join-column name="TWO"/>', /this join has 2/],
  [77805, "many-to-one", "one-to-many", '<one-to-many name="shelf">', /^<one-to-many> maps a collection/],
  [
    77305,
    ">N</discriminator-value>",
    ">N</discriminator-value><attributes><basic name='title'/></attributes>",
    "'title'",
    /<attribute-override>/,
  ],
];

for (const [code, from, to, on, message] of OF_THE_MAPPING) {
  test(`the resolver's ${code} points into the XML`, () => {
    only(edited(from, to), code, on, message);
  });
}

test("a mistake in a field that XML maps by default leads on to the field", () => {
  const found = only(project("class A { id!: number; odd!: symbol }", entity("A")), 77503, '"A"', /"odd"/);
  assert.equal(found.related, [{ file: "model.ts", line: 2, on: "odd" }]);
});

test("a mistake in decorators stays in the source, in their terms", () => {
  const files = project(
    "@Entity class A { @Id id!: number; odd!: symbol }",
    '<entity class="A"><table name="T"/></entity>',
  );
  only(files, 77503, "odd", /@Transient/, { file: "model.ts" });
});

test("a clash between XML and a decorator is shown in the XML", () => {
  const classes = '@Entity class A { @Id id!: number; a!: string; @Column("X") b!: string }';
  const found = only(project(classes, entity("A", '<basic name="a"><column name="x"/></basic>')), 77501, '"x"', /both/);
  assert.is(found.related[0].on, '"X"');
});

test("an embeddable has no id", () => {
  const xml = '<embeddable class="E"><attributes><id name="x"/></attributes></embeddable>';
  only(project("class E { x!: string }", xml), 77203, '<id name="x"/>', /has no element <id>\. Its elements are basic/);
});

test("unrelated mistakes are all reported", () => {
  const files = edited('length="80"', 'lenght="80"');
  files["orm.xml"] = files["orm.xml"]
    .replace('name="SHELF"', 'unique="yes"')
    .replace("</attributes>", '<basic name="pages"><lob/></basic>$&');
  assert.equal(
    outcome(files).diagnostics.map(({ code, line }) => [code, line]),
    [
      [77203, 10],
      [77205, 11],
      [77504, 13],
    ],
  );
});

test.run();
