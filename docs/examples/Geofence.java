import org.locsip.client.Filter;
import org.locsip.client.LocationClient;
import org.locsip.client.LocationEvent;
import org.locsip.client.Query;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** Bob hears when Alice arrives at the depot. docs/client.md says how to run it. */
public class Geofence {
  public static void main(String[] args) throws Exception {
    var depot = new Shape.Circle(new Position(48.2082, 16.3738), 500);
    var query = Query.of("sip:alice@example.com").filter(Filter.empty().fence("depot", depot));
    var bob = LocationClient.builder("sip:127.0.0.1:5060", "sip:bob@example.com");
    try (var client = bob.login("bob", System.getenv("PASSWORD")).open()) {
      client.watch(query, Geofence::tell).awaitEnd();
    }
  }

  static void tell(LocationEvent event) {
    if (event instanceof LocationEvent.Entered entered) {
      System.out.println(entered.target() + " has arrived at the " + entered.fence());
    }
  }
}
