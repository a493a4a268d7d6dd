<?xml version="1.0" encoding="UTF-8"?>
<entity-mappings xmlns="https://jakarta.ee/xml/ns/persistence/orm" version="3.2">
  <entity class="Ticket">
    <table>
      <comment>What's for sale</comment>
      <check-constraint name="cheaper_on_sale" constraint="sale &lt;= price"/>
    </table>
    <attributes>
      <id name="id"/>
      <basic name="price">
        <column precision="6" scale="2">
          <comment>In euros</comment>
          <check-constraint name="not_free" constraint="price > 0"/>
        </column>
      </basic>
      <basic name="sale"><column precision="6" scale="2" options="DEFAULT 1"/></basic>
      <basic name="doors"><column second-precision="0"/></basic>
      <many-to-one name="former">
        <join-column>
          <comment>Upgraded from</comment>
          <foreign-key options="ON DELETE SET NULL"/>
        </join-column>
      </many-to-one>
    </attributes>
  </entity>
</entity-mappings>
