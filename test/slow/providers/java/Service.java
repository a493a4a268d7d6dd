// Stands for the Java service. It answers each line of its input, a command and an argument, with one line.
package shop;

import java.io.*;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.text.SimpleDateFormat;
import java.time.Instant;
import java.util.*;
import java.util.stream.Collectors;
import javax.persistence.*;

public class Service {
  public static void main(String[] arguments) throws Exception {
    PrintStream answers = new PrintStream(System.out, true, "UTF-8");
    // The providers log to standard output.
    System.setOut(System.err);
    EntityManagerFactory factory = Persistence.createEntityManagerFactory("shop");
    BufferedReader commands = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = commands.readLine()) != null; ) {
      String[] words = line.split(" ");
      EntityManager manager = factory.createEntityManager();
      manager.getTransaction().begin();
      Object answer = run(manager, words[0], words[1]);
      manager.getTransaction().commit();
      manager.close();
      answers.println(answer);
    }
    factory.close();
  }

  static Object run(EntityManager manager, String command, String argument) throws Exception {
    switch (command) {
      case "count": return manager.createQuery("select count(e) from " + argument + " e").getSingleResult();
      case "generate": return generate(manager, Class.forName("shop." + argument));
      case "create": return create(manager, argument);
      case "describe": return describe(manager.find(Customer.class, Long.valueOf(argument)));
      case "change": return change(manager.find(Customer.class, Long.valueOf(argument)));
      default: throw new IllegalArgumentException(command);
    }
  }

  static Object generate(EntityManager manager, Class<?> type) throws Exception {
    Object entity = type.getConstructor().newInstance();
    type.getDeclaredField("side").set(entity, "java");
    manager.persist(entity);
    manager.flush();
    return manager.getEntityManagerFactory().getPersistenceUnitUtil().getIdentifier(entity);
  }

  static long create(EntityManager manager, String name) throws Exception {
    Customer customer = new Customer();
    customer.name = name;
    customer.active = true;
    customer.points = 9007199254740993L;
    customer.balance = new BigDecimal("12345678901234567890.1234");
    customer.tier = Tier.GOLD;
    customer.wanted = Tier.BASIC;
    customer.seen = Date.from(Instant.parse("2024-07-01T02:30:00.123Z"));
    customer.born = new SimpleDateFormat("yyyy-MM-dd").parse("1990-02-03");
    customer.opens = new SimpleDateFormat("HH:mm:ss").parse("08:15:30");
    customer.notes = "Zo\u00eb's notes";
    customer.photo = new byte[] {0, 1, -1};
    customer.address = new Address();
    customer.address.street = "High Street";
    customer.address.city = "Leeds";
    customer.phones.addAll(Arrays.asList("2", "1"));
    customer.settings.put("theme", "dark");
    pay(customer, new Payment(), 100);
    pay(customer, new CardPayment(), 200).card = "visa";
    Coupon coupon = new Coupon();
    coupon.code = name;
    coupon.discount = 5;
    customer.offers.add(coupon);
    manager.persist(customer);
    manager.flush();
    return customer.id;
  }

  static <T extends Payment> T pay(Customer customer, T payment, int cents) {
    payment.cents = cents;
    payment.customer = customer;
    customer.payments.add(payment);
    return payment;
  }

  static long change(Customer customer) {
    customer.points++;
    customer.seen = Date.from(customer.seen.toInstant().plusSeconds(180L * 24 * 3600));
    customer.notes += "!";
    customer.address.city = "York";
    customer.phones.add("3");
    customer.settings.put("theme", "light");
    pay(customer, new CardPayment(), 300).card = "amex";
    return customer.id;
  }

  static String describe(Customer customer) {
    List<String> payments = customer.payments.stream()
        .map(payment -> payment.cents + (payment instanceof CardPayment ? " by " + ((CardPayment) payment).card : ""))
        .collect(Collectors.toList());
    List<String> offers = customer.offers.stream()
        .map(offer -> offer.code + (offer instanceof Coupon ? " less " + ((Coupon) offer).discount : ""))
        .collect(Collectors.toList());
    return Arrays.asList(
            customer.name, customer.version, customer.active, customer.points, customer.balance, customer.tier, customer.wanted,
            Instant.ofEpochMilli(customer.seen.getTime()),
            new SimpleDateFormat("yyyy-MM-dd").format(customer.born),
            new SimpleDateFormat("HH:mm:ss").format(customer.opens),
            customer.notes, Arrays.toString(customer.photo), customer.address.street, customer.address.city,
            new ArrayList<>(customer.phones), new TreeMap<>(customer.settings), payments, offers)
        .stream().map(String::valueOf).collect(Collectors.joining(" | "));
  }
}
