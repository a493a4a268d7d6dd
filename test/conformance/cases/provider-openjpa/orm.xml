<?xml version="1.0" encoding="UTF-8"?>
<entity-mappings xmlns="https://jakarta.ee/xml/ns/persistence/orm" version="3.2">
  <entity class="Vehicle">
    <inheritance strategy="JOINED"/>
    <attributes>
      <id name="id"><generated-value/></id>
      <many-to-many name="shifts"/>
      <element-collection name="plates"/>
      <element-collection name="specs"/>
      <element-collection name="permits"/>
    </attributes>
  </entity>
  <entity class="Truck"/>
  <entity class="Driver">
    <inheritance/>
    <attributes>
      <id name="id">
        <generated-value strategy="TABLE" generator="drivers"/>
        <table-generator name="drivers"/>
      </id>
    </attributes>
  </entity>
</entity-mappings>
