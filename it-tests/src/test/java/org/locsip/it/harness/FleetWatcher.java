package org.locsip.it.harness;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.locsip.client.Filter;
import org.locsip.client.LocationClient;
import org.locsip.client.LocationEvent;
import org.locsip.client.Query;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/**
 * An application for a test to kill. It watches many Targets from a fixed port, with a fence at
 * latitude 2, and prints a line for each event.
 */
public final class FleetWatcher {
  private FleetWatcher() {}

  /** Takes the server's port, its own, a file of Targets, and perhaps a state file. */
  public static void main(String[] args) throws Exception {
    Filter fence = Filter.empty().fence("depot", new Shape.Circle(new Position(2, 0), 900));
    Query query = Query.ofAll(Files.readAllLines(Path.of(args[2]))).filter(fence);
    LocationClient client =
        LocationClient.builder("sip:127.0.0.1:" + args[0], "sip:bob@example.com")
            .listenOn(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(args[1])))
            .open();
    if (args.length > 3) {
      client.watch(query, Path.of(args[3]), FleetWatcher::print);
    } else {
      client.watch(query, FleetWatcher::print);
    }
  }

  private static void print(LocationEvent event) {
    if (event instanceof LocationEvent.Located located) {
      System.out.println(located.target() + " Located " + located.reasons());
    } else if (event instanceof LocationEvent.Crossing crossing) {
      System.out.println(crossing.target() + " " + crossing.getClass().getSimpleName());
    } else {
      System.out.println(event);
    }
  }
}
