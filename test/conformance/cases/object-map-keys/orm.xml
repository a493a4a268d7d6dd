<?xml version="1.0" encoding="UTF-8"?>
<entity-mappings xmlns="https://jakarta.ee/xml/ns/persistence/orm" version="3.2">
  <entity class="Product">
    <attributes>
      <id name="id"/>
    </attributes>
  </entity>
  <entity class="Supplier">
    <attributes>
      <id name="id"/>
    </attributes>
  </entity>
  <entity class="Depot">
    <attributes>
      <id name="id"/>
      <one-to-many name="reorders" mapped-by="depot">
        <map-key-join-column name="PRODUCT_ID"/>
      </one-to-many>
      <many-to-many name="sourcing">
        <map-key-join-column name="PRODUCT_ID"/>
        <join-table name="SOURCING"><inverse-join-column name="SUPPLIER_ID"/></join-table>
      </many-to-many>
      <element-collection name="stock">
        <map-key-join-column name="PRODUCT_ID"/>
        <column name="AMOUNT"/>
        <collection-table name="STOCK"/>
      </element-collection>
      <element-collection name="labels">
        <map-key-attribute-override name="shelf"><column name="SHELF_NR" column-definition="integer"/></map-key-attribute-override>
        <column name="LABEL"/>
        <collection-table name="LABELS"/>
      </element-collection>
    </attributes>
  </entity>
  <entity class="Reorder">
    <attributes>
      <id name="id"/>
      <many-to-one name="depot"/>
    </attributes>
  </entity>
  <embeddable class="Slot">
    <attributes><basic name="aisle"><column column-definition="integer"/></basic></attributes>
  </embeddable>
</entity-mappings>
