package org.locsip.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.locsip.enablers.charging.OnlineCharging;
import org.locsip.enablers.diameter.Diameter;
import org.locsip.enablers.diameter.DiameterApplication;
import org.locsip.enablers.diameter.DiameterOrigin;
import org.locsip.enablers.diameter.Peer;
import org.locsip.enablers.diameter.TestPeer;
import org.locsip.enablers.diameter.Wire;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.enabler.Credit;
import org.locsip.notifier.model.Chargeable;
import org.locsip.policy.Watcher;

/**
 * A program with the server's Ro client and a test charging system, which reach each other only
 * through the relay in its arguments. It prints how a debit, its refund and a second debit went.
 */
public final class RelayedCredit {
  private RelayedCredit() {}

  public static void main(String[] arguments) throws IOException {
    String relay = arguments[0];
    Duration timeout = Duration.ofSeconds(30);
    Duration pause = Duration.ofMillis(100);
    MeterRegistry meters = new SimpleMeterRegistry();
    DiameterOrigin origin = new DiameterOrigin("ls.example.com", "ims.example.com", timeout, pause);
    try (TestPeer system = new TestPeer();
        Diameter diameter = new Diameter(origin, TestPeer.NO_TLS, meters)) {
      List<Peer> peers =
          diameter.peers(
              DiameterApplication.RO,
              "example.com",
              List.of(InetSocketAddress.createUnresolved(relay, 3868)));
      diameter.start();
      TestPeer.await("the relay", peers.get(0)::isOpen);
      system.answer(request -> answer(request, 2001));
      system.connect(new InetSocketAddress(relay, 3868), capabilities(relay));
      system.awaitOpen();

      OnlineCharging.Ro ro = new OnlineCharging.Ro(peers, false, timeout, pause, 1 << 20);
      try (OnlineCharging charging =
          new OnlineCharging(ro, "example.com", Path.of(arguments[1]), Clock.systemUTC(), meters)) {
        ((Credit.Granted) debit(charging, "first")).refund().run();
        TestPeer.await(
            "the refund",
            () -> meters.counter("locsip.credit.records", "outcome", "accepted").count() == 1);
        system.answer(request -> answer(request, 4012));
        System.out.println("granted, refunded, " + debit(charging, "second"));
      }
    }
  }

  private static Credit debit(OnlineCharging charging, String id) {
    Watcher bob = Watcher.of(new UserId("sip:bob@example.com"));
    Chargeable event =
        new Chargeable(
            id,
            Chargeable.Kind.SUBSCRIPTION,
            Instant.now(),
            bob,
            "sip:alice@example.com",
            "call",
            "icid-value=1;orig-ioi=home.example.com",
            null,
            Duration.ofHours(1),
            false);
    return charging.debit(event).toCompletableFuture().join();
  }

  private static byte[] answer(Wire request, int result) {
    return request.answer(
        Wire.result(result),
        Wire.avp(258, Wire.int32(4)),
        Wire.avp(416, Wire.int32(4)),
        Wire.avp(415, Wire.int32(0)));
  }

  private static byte[] capabilities(String address) throws IOException {
    byte[] ipv4 = {0, 1};
    byte[] productName = Wire.avp(269, "test".getBytes(UTF_8));
    productName[4] = 0; // It must not have the M flag.
    return Wire.request(
        TestPeer.CAPABILITIES,
        Wire.avp(257, Wire.join(ipv4, InetAddress.getByName(address).getAddress())),
        Wire.avp(266, Wire.int32(0)),
        productName,
        Wire.avp(258, Wire.int32(4)));
  }
}
