package org.locsip.notifier;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.Subscriber.Received;
import org.locsip.notifier.enabler.Enablers;
import org.locsip.notifier.enabler.Encryption;
import org.locsip.notifier.enabler.NoKeyException;
import org.locsip.notifier.model.Chargeable;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.SharedKey;
import org.locsip.notifier.model.SubscribeRequest;
import org.locsip.notifier.rls.Subject;
import org.locsip.policy.Watcher;

/** Encryption, charging and priority in lists, and for a Target in another domain. */
class ListEnablersTest implements Encryption {

  private static final UserId FAY = new UserId("sip:fay@" + RemoteServer.DOMAIN);

  private final List<Chargeable> charged = new ArrayList<>();
  private final World world =
      new World(
          new Enablers(
              null,
              null,
              this,
              event -> CompletableFuture.runAsync(() -> charged.add(event), Runnable::run)));
  private final RemoteServer remote = world.remote;

  private boolean listed;
  private boolean usable = true;
  private int sealings;

  @Override
  public boolean covers(Watcher watcher) {
    return listed;
  }

  @Override
  public WatcherCipher cipherFor(Watcher watcher, SharedKey key, Instant now)
      throws NoKeyException {
    if (key == null && (!listed || !usable)) {
      throw new NoKeyException("no certificate");
    }
    return (pidf, reason, event) -> ("sealed " + ++sealings + " " + reason).getBytes(UTF_8);
  }

  @Test
  void anEncryptedListShowsNoReasonsAndNotifiesEachCrossing() {
    listed = true;
    world.walk(2);
    Subscriber bob = world.bob().toList(ALICE, FAY).with(trigger(fence(1, ""))).start().slow();
    world.walk(1, 2);
    remote.moveTo(51, "enter;far=inside");
    remote.moveTo(52, "exit;far=outside");
    bob.catchUp();
    world.pass(2);
    for (Received received : bob.received) {
      assertThat(received.text() + received.message().reason())
          .doesNotContain("why", "enter", "exit", "side");
    }
    assertThat(documents(bob)).allMatch(document -> document.startsWith("sealed"));
    assertThat(String.join(" ", documents(bob)))
        .containsSubsequence("enter;1=inside", "exit;1=outside")
        .containsSubsequence("enter;far=inside", "exit;far=outside");
  }

  @Test
  void theListsTagIsThatOfTheClearState() {
    listed = true;
    remote.encrypts = true;
    world.walk(2);
    Subscriber bob = world.bob().toList(ALICE, FAY).start();
    String tag = bob.last().entityTag();
    bob.refresh();
    assertThat(documents(bob)).hasSize(4).doesNotHaveDuplicates();
    assertThat(bob.last().entityTag()).isEqualTo(tag);
    assertThat(bob.holding(tag).refresh()).isEqualTo(204);
  }

  @Test
  void aRemoteTargetIsEncryptedHereAndNeverClearAgain() {
    listed = true;
    Subscriber bob = world.bob().toRemote(FAY).start();
    remote.moveTo(51, "enter;1=inside");
    assertThat(bob.lastReceived().text()).isEqualTo("sealed 2 enter;1=inside");
    assertThat(bob.last().reason()).isNull();
    listed = false;
    world.restart();
    assertThat(bob.last().state()).isEqualTo("terminated;reason=rejected");
    assertThat(bob.last().body()).isEmpty();
  }

  @Test
  void noClearTextFollowsTheRefreshThatBringsAKey() {
    world.walk(1);
    Subscriber bob = world.bob().toList(ALICE, FAY).start();
    bob.disconnect();
    world.walk(2);
    remote.moveTo(51, "update");
    world.pass(1);
    bob.keyed(new SharedKey("b-tid", new byte[16], world.now().plusSeconds(9_000)));
    assertThat(bob.refresh()).isEqualTo(200);
    bob.connect();
    world.pass(1);
    assertThat(documents(bob).stream().skip(2))
        .isNotEmpty()
        .allMatch(document -> document.startsWith("sealed"));
  }

  @Test
  void aBtidGoesToTheCoreAndToAPeerOnlyIfThisServerCannotEncrypt() {
    world.coreRoute = "sip:core";
    world.restart();
    Part keyId = new Part("application/location-gbakey-id+xml", null, "<id/>".getBytes(UTF_8));
    SharedKey known = new SharedKey("b-tid", new byte[16], world.now().plusSeconds(9_000));

    for (SharedKey key : List.of(known, SharedKey.passedOn("b-tid"))) {
      world.bob().toList(new UserId("tel:+431"), FAY).keyed(key, keyId).subscribe();
    }

    assertThat(remote.requests)
        .map(request -> request.body())
        .containsExactly(List.of(keyId), List.of(), List.of(keyId), List.of(keyId));
  }

  @Test
  void aListWithoutAUsableKeyIsRefused() {
    listed = true;
    Subscriber bob = world.bob().toList(FAY).start();
    usable = false;
    assertThat(bob.refresh()).isEqualTo(403);
    assertThat(world.bob().toList(FAY).subscribe()).isEqualTo(403);
  }

  @Test
  void aServerThatEncryptsHasItsNewsNotifiedInOrderAndItsRefreshesNot() {
    remote.encrypts = true;
    Subscriber bob = world.bob().toRemote(FAY).with(trigger(fence(1, ""))).start();
    world.pass(1_200);
    assertThat(remote.requests).hasSize(3);
    assertThat(bob.news()).isEmpty();
    bob.disconnect();
    for (double latitude : new double[] {1, 2, 1}) {
      remote.moveTo(latitude, "unsaid");
    }
    bob.connect();
    assertThat(bob.news()).containsExactly("1.0 null", "2.0 null", "1.0 null");
  }

  @Test
  void sealedChangesGoSixteenAtATime() {
    listed = true;
    UserId[] vans =
        IntStream.range(0, 20)
            .mapToObj(i -> new UserId("sip:van" + i + "@example.com"))
            .toArray(UserId[]::new);
    Stream.of(vans).forEach(van -> world.stored.put(van, world.stored.get(ALICE)));
    Subscriber bob = world.bob().toList(vans).start();
    Stream.of(vans).forEach(van -> world.move(van, world.fix(1)));
    world.pass(1);
    assertThat(bob.received)
        .map(each -> each.message().body().size() - 1)
        .containsExactly(20, 16, 4);
  }

  @Test
  void aListIsChargedAsAWholeAndOnlyIfItIsAccepted() {
    Subscriber bob = world.bob().toList(ALICE, FAY).expires(60).start();
    world.restart();
    bob.expires(90).refresh();
    bob.expires(0).refresh();
    world.bob().toList(ALICE).expires(0).subscribe();
    remote.status = 403;
    assertThat(world.bob().toRemote(FAY).subscribe()).isEqualTo(403);
    assertThat(charged)
        .filteredOn(event -> event.kind() != Chargeable.Kind.DELIVERY)
        .allMatch(event -> event.target().equals("sip:fleet@example.com"))
        .map(event -> event.kind() + " " + event.expires().toSeconds())
        .containsExactly("SUBSCRIPTION 60", "REFRESH 90", "END 0", "SUBSCRIPTION 0");
  }

  @Test
  void theChargingVectorGoesOnToTheOtherServer() {
    Subscriber bob = world.bob();
    Dialog dialog =
        new Dialog(bob.id, "", "", "sip:far", List.of(), "presence", null, "icid-value=7", 1, 0);
    SubscribeRequest asked =
        new SubscribeRequest(
            Duration.ofHours(1),
            null,
            Map.of(),
            null,
            Rates.NONE,
            null,
            false,
            new SubscribeRequest.Sources(null, null),
            null);
    Subject fay = new Subject(FAY.uri(), FAY, World.listOf(FAY), null, false);
    world.outcomeOf(reply -> world.lists.subscribe(dialog, fay, Watcher.of(BOB), 69, asked, reply));
    assertThat(remote.last().interest().chargingVector()).isEqualTo("icid-value=7");
  }

  @Test
  void anEmergencyListIsServedFirst() {
    List<String> order = new ArrayList<>();
    world.bob().toList(ALICE).request(outcome -> order.add("ordinary"));
    world.bob().toList(ALICE).inEmergency().request(outcome -> order.add("emergency"));
    world.scheduler.settle();
    assertThat(order).containsExactly("emergency", "ordinary");
  }

  private static List<String> documents(Subscriber list) {
    return list.received.stream()
        .flatMap(received -> received.message().body().stream().skip(1))
        .map(part -> new String(part.content(), UTF_8))
        .toList();
  }
}
