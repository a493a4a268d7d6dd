<?xml version="1.0" encoding="UTF-8"?>
<entity-mappings xmlns="https://jakarta.ee/xml/ns/persistence/orm" version="3.2">
  <entity class="Offer">
    <attributes>
      <id name="id"/>
      <basic name="active"><column length="1"/><convert converter="YesNo"/></basic>
      <element-collection name="votes"><convert converter="YesNo"/></element-collection>
      <element-collection name="notes"><map-key-convert converter="YesNo"/></element-collection>
      <embedded name="terms"><convert attribute-name="signed" converter="YesNo"/></embedded>
    </attributes>
  </entity>
  <embeddable class="Terms"/>
  <converter class="YesNo"/>
  <converter class="Cents" auto-apply="true"/>
</entity-mappings>
