import java.util.HexFormat;
import org.locsip.client.LocationClient;
import org.locsip.client.MilenageSim;
import org.locsip.client.Query;

/**
 * Bob's terminal registers with its SIM, and watches Alice. docs/terminal.md says how to run it.
 */
public class Terminal {
  public static void main(String[] args) throws Exception {
    var hex = HexFormat.of();
    var sim =
        new MilenageSim(hex.parseHex(System.getenv("K")), hex.parseHex(System.getenv("OPC")), 0);
    var bob = LocationClient.builder(args[0], "sip:bob@example.com");
    try (var client =
        bob.login("bob@example.com", sim).onRegistration(System.out::println).open()) {
      client.watch(Query.of("sip:alice@example.com"), System.out::println).awaitEnd();
    }
  }
}
