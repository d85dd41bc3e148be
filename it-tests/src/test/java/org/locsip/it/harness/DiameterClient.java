package org.locsip.it.harness;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.NoSuchAlgorithmException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.locsip.enablers.bsf.Bsf;
import org.locsip.enablers.charging.Charging;
import org.locsip.enablers.diameter.Diameter;
import org.locsip.enablers.diameter.DiameterApplication;
import org.locsip.enablers.diameter.DiameterOrigin;
import org.locsip.enablers.diameter.Peer;
import org.locsip.enablers.diameter.Security;
import org.locsip.enablers.diameter.TestPeer;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.model.Chargeable;
import org.locsip.policy.Watcher;

/**
 * The server's Diameter side alone, with one peer. As a program it can be killed, or put in a
 * network namespace, at a fraction of a server's cost.
 */
public final class DiameterClient implements AutoCloseable {
  public static final String BTID = "AAECAwQFBgcICQoLDA0ODw==@bsf.example.com";
  public static final String WRITTEN = "all are written";

  private final MeterRegistry meters = new SimpleMeterRegistry();
  private final Diameter diameter;
  private final List<Peer> zn;
  private final Charging charging;

  public DiameterClient(InetSocketAddress peer, Path folder) throws IOException {
    Duration pause = Duration.ofMillis(100);
    List<InetSocketAddress> address = List.of(peer);
    // The peer is on loopback, or alone with us in a network namespace.
    Security security = new Security(tls(peer), any -> true);
    diameter =
        new Diameter(
            new DiameterOrigin("ls.example.com", "example.com", Duration.ofSeconds(60), pause),
            security,
            meters);
    zn = diameter.peers(DiameterApplication.ZN, "example.com", address);
    List<Peer> rf = diameter.peers(DiameterApplication.RF, "example.com", address);
    charging =
        Charging.overRf(
            new Charging.Rf(rf, 32, pause, 1 << 20),
            "example.com",
            folder,
            Clock.systemUTC(),
            meters);
    diameter.start();
  }

  /** TLS if this JVM has been given a key store. */
  private static Map<InetSocketAddress, SSLContext> tls(InetSocketAddress peer) throws IOException {
    try {
      return System.getProperty("javax.net.ssl.keyStore") == null
          ? Map.of()
          : Map.of(peer, SSLContext.getDefault());
    } catch (NoSuchAlgorithmException e) {
      throw new IOException(e);
    }
  }

  /** The command that runs {@link #main}. */
  public static List<String> command(InetSocketAddress peer, Path folder, int records) {
    return java(
        DiameterClient.class,
        peer.getHostString(),
        Integer.toString(peer.getPort()),
        folder.toString(),
        Integer.toString(records));
  }

  /** The command that runs a program of the tests. */
  public static List<String> java(Class<?> program, String... arguments) {
    Stream<String> java =
        Stream.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            program.getName());
    return Stream.concat(java, Stream.of(arguments)).toList();
  }

  /** Charges for so many deliveries, asks for a key, and says how each went. */
  public static void main(String[] arguments) throws IOException {
    InetSocketAddress peer =
        InetSocketAddress.createUnresolved(arguments[0], Integer.parseInt(arguments[1]));
    try (DiameterClient client = new DiameterClient(peer, Path.of(arguments[2]))) {
      client.charge(Integer.parseInt(arguments[3]));
      System.out.println(WRITTEN);
      System.out.println(client.askForKey());
    }
  }

  public String askForKey() {
    TestPeer.await("the peer", zn.get(0)::isOpen);
    return new Bsf(zn, "ls.example.com", List.of("0"), new SafeXml(16))
        .fetch(BTID)
        .join()
        .toString();
  }

  @Override
  public void close() throws IOException {
    charging.close();
    diameter.close();
  }

  /** The Call-IDs count from 0. */
  private void charge(int records) {
    for (int number = 0; number < records; number++) {
      charging.write(
          new Chargeable(
              UUID.randomUUID().toString(),
              Chargeable.Kind.DELIVERY,
              Instant.now(),
              Watcher.of(new UserId("sip:bob@example.com")),
              "sip:alice@example.com",
              Integer.toString(number),
              null,
              null,
              Duration.ZERO,
              false));
    }
    TestPeer.await(
        "the spool",
        () -> meters.counter("locsip.charging.records", "outcome", "written").count() == records);
  }
}
