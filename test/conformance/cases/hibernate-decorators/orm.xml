<?xml version="1.0" encoding="UTF-8"?>
<entity-mappings xmlns="https://jakarta.ee/xml/ns/persistence/orm" version="3.2">
  <entity class="Board">
    <attributes>
      <id name="id"/>
      <one-to-many name="cards" mapped-by="board"/>
    </attributes>
  </entity>
  <entity class="Card">
    <attributes>
      <id name="id"/>
      <many-to-one name="board"/>
      <many-to-one name="origin"/>
    </attributes>
  </entity>
</entity-mappings>
