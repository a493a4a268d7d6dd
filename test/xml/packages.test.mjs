// What XML maps reaches a project downstream through the .d.ts, and XML there can build on it.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile } from "../support/compile.mjs";
import { attribute, entity, mappings, only, orm } from "./support.mjs";

const library = compile(
  {
    "package.json": { name: "shop" },
    "index.ts": "export class Product { id!: number; title!: string; price!: number }",
    "orm.xml": orm(`<schema>SHOP</schema><sequence-generator name="ids" sequence-name="IDS"/>
      <entity class="org.shop.Product"><table name="PROD"/><inheritance strategy="SINGLE_TABLE"/><attributes>
        <id name="id"><column name="PID"/><generated-value generator="ids"/></id>
        <basic name="price"><column length="8"/></basic>
      </attributes></entity>`),
  },
  // The length of a number, which a mapping file gets away with, must be no error downstream either.
  { severity: { 77307: "off" } },
  { declaration: true, lib: ["es5"] },
);

const downstream = (xml) => ({
  "node_modules/shop/package.json": '{ "name": "shop", "types": "index.d.ts" }',
  "node_modules/shop/index.d.ts": library.read("index.d.ts"),
  "model.ts": `import { Product } from "shop";
    export class Book extends Product { pages!: number }
    export class Review { id!: number; product!: Product }`,
  "orm.xml": orm(xml),
});

test("a package's classes can be extended and referred to, and keep their own defaults", () => {
  assert.equal(library.errors, []);
  const { Book, Review } = mappings(
    downstream(`<persistence-unit-metadata><persistence-unit-defaults><schema>APP</schema></persistence-unit-defaults>
      </persistence-unit-metadata><entity class="Book"/>
      ${entity("Review", '<many-to-one name="product" target-entity="org.shop.Product"/>')}`),
  );
  assert.equal([Book.table.schema, Book.table.name, Review.table.schema], ["SHOP", "PROD", "APP"]);
  assert.equal(attribute(Book, "id").generator.sequence, { name: "IDS", schema: "SHOP" });
  assert.is(attribute(Review, "product").link.target.columns[0].name, "product_PID");
});

test("they cannot be mapped anew", () => {
  only(downstream('<entity class="org.shop.Product"/>'), 77207, '"org.shop.Product"', /installed package/);
});

test("a package keeps what it declared in the place of its provider's default generator", () => {
  const { read } = compile(
    {
      "package.json": { name: "shop" },
      "index.ts": "export class Product { id!: number }",
      "orm.xml": orm(`<sequence-generator name="SEQ_GEN" sequence-name="ALL_IDS"/>
        <entity class="Product"><inheritance/><attributes><id name="id"><generated-value/></id></attributes></entity>`),
    },
    { provider: "eclipselink" },
    { declaration: true, lib: ["es5"] },
  );
  const { Book } = mappings({
    ...downstream('<entity class="Book"/>'),
    "node_modules/shop/index.d.ts": read("index.d.ts"),
  });
  assert.equal(attribute(Book, "id").generator.sequence, { name: "ALL_IDS" });
});

test.run();
