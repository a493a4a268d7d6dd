// An entity for each way of counting that only Hibernate has. The optimizer "hilo" is missing: in 3.6 it goes on
// counting through the blocks of other writers.
package shop;

import javax.persistence.*;
import org.hibernate.annotations.GenericGenerator;
import org.hibernate.annotations.Parameter;

interface Strategies {
  String SEQUENCE = "org.hibernate.id.enhanced.SequenceStyleGenerator";
}

@Entity
class ByIgnoredHiLo {
  @Id @GeneratedValue(generator = "ignored") @SequenceGenerator(name = "ignored", sequenceName = "plain_seq") long id;
  String side;

  public ByIgnoredHiLo() {}
}

@Entity
class ByPooledLo {
  @Id @GeneratedValue(generator = "ByPooledLo")
  @GenericGenerator(name = "ByPooledLo", strategy = Strategies.SEQUENCE, parameters = {
      @Parameter(name = "sequence_name", value = "lo_seq"),
      @Parameter(name = "increment_size", value = "7"),
      @Parameter(name = "optimizer", value = "pooled-lo")}) long id;
  String side;

  public ByPooledLo() {}
}

@Entity
class ByLegacyHiLo {
  @Id @GeneratedValue(generator = "ByLegacyHiLo")
  @GenericGenerator(name = "ByLegacyHiLo", strategy = Strategies.SEQUENCE, parameters = {
      @Parameter(name = "sequence_name", value = "old_seq"),
      @Parameter(name = "increment_size", value = "7"),
      @Parameter(name = "optimizer", value = "legacy-hilo")}) long id;
  String side;

  public ByLegacyHiLo() {}
}

@Entity
class BySeqHiLo {
  @Id @GeneratedValue(strategy = GenerationType.SEQUENCE, generator = "BySeqHiLo")
  @GenericGenerator(name = "BySeqHiLo", strategy = "seqhilo", parameters = {
      @Parameter(name = "sequence", value = "older_seq"),
      @Parameter(name = "max_lo", value = "4")}) long id;
  String side;

  public BySeqHiLo() {}
}

@Entity
class ByNamedRow {
  @Id @GeneratedValue(strategy = GenerationType.TABLE, generator = "ByNamedRow")
  @GenericGenerator(name = "ByNamedRow", strategy = "org.hibernate.id.MultipleHiLoPerTableGenerator", parameters = {
      @Parameter(name = "table", value = "highs"),
      @Parameter(name = "primary_key_value", value = "named"),
      @Parameter(name = "max_lo", value = "4")}) long id;
  String side;

  public ByNamedRow() {}
}

@Entity
class ByEnhancedRow {
  @Id @GeneratedValue(generator = "ByEnhancedRow")
  @GenericGenerator(name = "ByEnhancedRow", strategy = "org.hibernate.id.enhanced.TableGenerator", parameters = {
      @Parameter(name = "table_name", value = "nexts"),
      @Parameter(name = "initial_value", value = "5")}) long id;
  String side;

  public ByEnhancedRow() {}
}
