<?xml version="1.0" encoding="UTF-8"?>
<entity-mappings xmlns="https://jakarta.ee/xml/ns/persistence/orm" version="3.2">
  <entity class="Doc">
    <table name="DOC"/>
    <attributes>
      <id name="id"/>
    </attributes>
  </entity>
  <entity class="DocSummary">
    <table name="DOC"/>
    <attributes>
      <id name="id"/>
    </attributes>
  </entity>
  <entity class="Folder">
    <attributes>
      <id name="id"/>
      <many-to-one name="up"><join-column name="UP_ID"/></many-to-one>
      <one-to-many name="down"><join-column name="UP_ID"/></one-to-many>
      <many-to-many name="docs">
        <join-table name="FILING"><join-column name="FOLDER_ID"/><inverse-join-column name="DOC_ID"/></join-table>
      </many-to-many>
      <many-to-many name="clerks">
        <join-table name="ACCESS_RIGHT"><join-column name="F"/><inverse-join-column name="C"/></join-table>
      </many-to-many>
    </attributes>
  </entity>
  <entity class="Clerk">
    <attributes>
      <id name="id"/>
      <many-to-many name="folders">
        <join-table name="ACCESS_RIGHT"><join-column name="C"/><inverse-join-column name="F"/></join-table>
      </many-to-many>
    </attributes>
  </entity>
  <entity class="Filing">
    <table name="FILING"/>
    <attributes>
      <id name="id"/>
      <many-to-one name="folder"/>
      <many-to-one name="doc"/>
    </attributes>
  </entity>
</entity-mappings>
