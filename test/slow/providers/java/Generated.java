// An entity for each kind of generator. model.ts has the same in TypeScript.
package shop;

import static javax.persistence.GenerationType.*;

import javax.persistence.*;

@Entity
class ByAuto {
  @Id @GeneratedValue long id;
  String side;

  public ByAuto() {}
}

@Entity
class ByIdentity {
  @Id @GeneratedValue(strategy = IDENTITY) long id;
  String side;

  public ByIdentity() {}
}

@Entity
class ByAnySequence {
  @Id @GeneratedValue(strategy = SEQUENCE) long id;
  String side;

  public ByAnySequence() {}
}

@Entity
class BySequence {
  @Id @GeneratedValue(strategy = SEQUENCE, generator = "fifty") @SequenceGenerator(name = "fifty", sequenceName = "fifty_seq") long id;
  String side;

  public BySequence() {}
}

@Entity
class BySingleSequence {
  @Id @GeneratedValue(strategy = SEQUENCE, generator = "single")
  @SequenceGenerator(name = "single", sequenceName = "single_seq", allocationSize = 1) long id;
  String side;

  public BySingleSequence() {}
}

@Entity
class ByLateSequence {
  @Id @GeneratedValue(strategy = SEQUENCE, generator = "late")
  @SequenceGenerator(name = "late", sequenceName = "late_seq", initialValue = 1000, allocationSize = 7) long id;
  String side;

  public ByLateSequence() {}
}

@Entity
class ByAnyTable {
  @Id @GeneratedValue(strategy = TABLE) long id;
  String side;

  public ByAnyTable() {}
}

@Entity
class ByTable {
  @Id @GeneratedValue(strategy = TABLE, generator = "rows") @TableGenerator(name = "rows") long id;
  String side;

  public ByTable() {}
}

@Entity
class BySingleTable {
  @Id @GeneratedValue(strategy = TABLE, generator = "singleRow")
  @TableGenerator(name = "singleRow", table = "counters", pkColumnName = "counter", valueColumnName = "amount",
      pkColumnValue = "single", allocationSize = 1) long id;
  String side;

  public BySingleTable() {}
}

@Entity
class ByLateTable {
  @Id @GeneratedValue(strategy = TABLE, generator = "lateRow")
  @TableGenerator(name = "lateRow", table = "counters", pkColumnName = "counter", valueColumnName = "amount",
      pkColumnValue = "late", initialValue = 1000, allocationSize = 7) long id;
  String side;

  public ByLateTable() {}
}
