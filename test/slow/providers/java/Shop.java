// The entities that both sides read and write. model.ts is the same in TypeScript.
package shop;

import java.math.BigDecimal;
import java.util.*;
import javax.persistence.*;

@Embeddable
class Address {
  String street;
  String city;

  public Address() {}
}

@Entity
class Customer {
  @Id @GeneratedValue long id;
  @Version int version;
  String name;
  boolean active;
  long points;
  @Column(precision = 30, scale = 4) BigDecimal balance;
  Tier tier;
  @Enumerated(EnumType.STRING) Tier wanted;
  @Temporal(TemporalType.TIMESTAMP) Date seen;
  @Temporal(TemporalType.DATE) Date born;
  @Temporal(TemporalType.TIME) Date opens;
  @Lob String notes;
  @Lob byte[] photo;
  @Embedded Address address;
  @ElementCollection @OrderColumn List<String> phones = new ArrayList<>();
  @ElementCollection Map<String, String> settings = new HashMap<>();
  @OneToMany(mappedBy = "customer", cascade = CascadeType.ALL) @OrderBy("cents") List<Payment> payments = new ArrayList<>();
  @ManyToMany(cascade = CascadeType.PERSIST) Set<Offer> offers = new HashSet<>();

  public Customer() {}
}

@Entity
@Inheritance(strategy = InheritanceType.JOINED)
class Payment {
  @Id @GeneratedValue long id;
  int cents;
  @ManyToOne Customer customer;

  public Payment() {}
}

@Entity
class CardPayment extends Payment {
  String card;

  public CardPayment() {}
}

@Entity
class Offer {
  @Id String code;

  public Offer() {}
}

@Entity
class Coupon extends Offer {
  Integer discount;

  public Coupon() {}
}
